export { withBylaw, type Scope } from '../scope.js';
export { BylawModule, type BylawModuleAsyncOptions, type BylawModuleOptions } from './bylaw.module.js';
export { BylawExceptionFilter } from './exception.filter.js';
