export { AS_JSON, type Input, type InputBuilder } from './input.js';
export { regoEntrypoint, regoOf, regoOfRule } from './module.js';
export { regoFacts, regoInput, regoQuery, type RegoQuery } from './query.js';
export { regoName } from './text.js';
