export { withBylaw, type Scope } from '../scope.js';
export type { FieldSource, GovernedEntity, StoredRow, SubscriberOptions } from './options.js';
export { BylawSubscriber } from './subscriber.js';
export { BylawUnjudgedError } from '../writes/unjudged.js';
