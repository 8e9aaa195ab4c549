export { conceal, concealObject, HIDDEN, NOT_LOGGED, NOT_LOGGED_CHANGED } from '#language';
export { replaceSecrets, touchesSecret, type Secret } from '#language';
