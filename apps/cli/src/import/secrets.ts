import type { SchemaField, SchemaValue } from './schema.js';

const SECRET =
  /(password|passwd|passphrase|secret|token)s?( |$)|(^| )(pwd|pw|pass hash|salt|credentials?|t?otp|pin|cv[vc]2?|ssn|jwt|(api|private|access|signing|encryption|session|auth) ?keys?|key hash|(recovery|backup|verification|reset|auth) codes?|(credit )?card (number|no))( |$)/;
/** `token_type` and `password_changed_at` are about a secret, and hold none. */
const ABOUT_ONE = / (id|at|on|type|name|count|length|expiry|expires|policy|provider)$/;
/** `max_tokens` is a count. */
const NUMERIC_SECRET = /(^| )(pin|t?otp|cv[vc]2?|ssn|code|number|no)$/;

/** Whether a field's value, or one inside it, should stay out of the log. */
export function looksSecret(field: SchemaField): boolean {
  if (field.isSecret === true || holdsSecret(field)) return true;
  if (field.options ?? ['boolean', 'date', 'datetime'].includes(field.type)) return false;
  const words = field.name
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[\W_]+/g, ' ')
    .trim()
    .toLowerCase();
  const isNumber = field.type === 'integer' || field.type === 'decimal';
  return SECRET.test(words) && !ABOUT_ONE.test(words) && (!isNumber || NUMERIC_SECRET.test(words));
}

function holdsSecret({ of, members = [] }: SchemaValue): boolean {
  return members.some(looksSecret) || (of !== undefined && holdsSecret(of));
}
