export { withBylaw, type SaveTerms, type Scope } from '../scope.js';
export * from './options.js';
export { BylawSubscriber } from './subscriber.js';
export { BylawUnjudgedError } from './unjudged.js';
