export { freePort } from '#skeleton/embedded-postgres';
export * from './api.js';
export * from './cli.js';
export * from './database.js';
export * from './files.js';
export * from './kafka.js';
export * from './needs.js';
export * from './start-bylaw.js';
export * from './until.js';
