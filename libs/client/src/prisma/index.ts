export { withBylaw, type Scope } from '../scope.js';
export { BylawUnjudgedError } from '../writes/unjudged.js';
export { bylawExtension, type BylawExtension } from './extension.js';
export type { ExtensionOptions, GovernedModel, StoredRow } from './options.js';
