export { GuidanceController } from './adapters/guidance.controller.js';
export { guidanceMigration } from './adapters/migration.js';
export { RuleSource } from './application/ports.js';
export { RuleNotesCache } from './application/rule-notes-cache.js';
export type { PublishedRules } from './domain/passage.js';
export { guidanceProviders } from './providers.js';
