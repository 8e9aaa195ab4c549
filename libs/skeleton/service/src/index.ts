export * from './start-service.js';
export * from './storage.module.js';
