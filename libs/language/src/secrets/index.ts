export { conceal, concealObject, HIDDEN, NOT_LOGGED, NOT_LOGGED_CHANGED } from './conceal.js';
export { replaceSecrets, touchesSecret, type Secret } from './conceal.js';
export { guardsOf, hides, type Guard } from './guards.js';
export { Concealment, secretsOfWorld } from './instances.js';
