export * from './archive.js';
export * from './create-backup.js';
export * from './manifest.js';
export * from './restore-backup.js';
