export * from './database.js';
export { sqlMigration } from './migrate.js';
export * from './outage.js';
export * from './search.js';
