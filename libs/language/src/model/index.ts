export * from './concept.js';
