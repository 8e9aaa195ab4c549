export { withBylaw, type Scope } from '../scope.js';
export * from './bylaw.module.js';
