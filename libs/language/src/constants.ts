// The way in for code that must not load the parser, such as the wire contracts and the client.
export { counted, listed } from './english.js';
export { CONCEPT_TYPES } from './model/concept.js';
export { CHECKPOINTS, OUTCOMES } from './program/program.js';
export { GRAPH_NAME_RULE, isGraphName, isNode, NODE_RULE, usualNode } from './relationships/names.js';
export { isJsonObject, ownValue } from './json.js';
export { foldName } from './spelling.js';
export { HIT_POLICIES, HIT_POLICY_MEANINGS } from './tables/hit-policies.js';
export { unicodeEscape } from './unicode-escape.js';
