export { regoEntrypoint, regoOf, regoOfRule } from './module.js';
export { regoFacts, regoInput, regoQuery, type RegoQuery } from './query.js';
export { regoName } from './text.js';
