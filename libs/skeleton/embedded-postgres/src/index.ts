export { flushFolder } from './cluster.js';
export * from './embedded-postgres.js';
export * from './errors.js';
export * from './free-port.js';
