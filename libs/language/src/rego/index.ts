export { regoEntrypoint, regoOf, regoOfRule } from './module.js';
export { regoInput, regoQuery, type RegoQuery } from './query.js';
export { regoName } from './text.js';
