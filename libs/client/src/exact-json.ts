import { LIMITS } from '#contracts';
import type { Json } from '#language';

/**
 * The JSON that means the same as a value. `JSON.stringify` would turn NaN into null and a Map into `{}`,
 * and a rule would then judge something that the application never held.
 */
export function exactJson(value: unknown, path: string, depth = 0): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : refuse(path, String(value));
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object') return refuse(path, value === undefined ? 'undefined' : `a ${typeof value}`);
  if (depth > LIMITS.nesting) return refuse(path, `circular, or nested deeper than ${LIMITS.nesting} levels`);
  if (Array.isArray(value)) return Array.from(value, (item, index) => exactJson(item, `${path}[${index}]`, depth + 1));
  if (ArrayBuffer.isView(value)) return refuse(path, 'binary data');
  if (hasToJson(value)) return exactJson(value.toJSON() ?? refuse(path, 'an invalid date'), path, depth + 1);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind !== 'Object') return refuse(path, `a ${kind}`);
  const present = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(present.map(([key, member]) => [key, exactJson(member, `${path}.${key}`, depth + 1)]));
}

/** Dates, and the decimals of big.js and decimal.js. */
function hasToJson(value: object): value is { toJSON(): unknown } {
  return 'toJSON' in value && typeof value.toJSON === 'function';
}

function refuse(path: string, what: string): never {
  throw new TypeError(`${path} is ${what}, which JSON cannot carry.`);
}
