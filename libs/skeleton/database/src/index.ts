export * from './database.js';
export { lockMigrations, migrateWithin, sqlMigration, type Migration } from './migrate.js';
export * from './outage.js';
export * from './search.js';
export { fromJsonLines, jsonLines } from './json-lines.js';
