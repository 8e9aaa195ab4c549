export * from './names.js';
export * from './path.js';
export * from './questions.js';
