import type { Json, JsonObject } from '#language';
import { LIMITS } from './limits.js';

/**
 * The JSON that means the same as a value. `JSON.stringify` would turn NaN into null and a Map into `{}`,
 * and a rule would then judge something that the application never held.
 */
export function exactJson(value: unknown, path: string, depth = 0): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  // Adding 0 turns -0 into 0, as JSON does.
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : refuse(path, String(value));
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object') return refuse(path, value === undefined ? 'undefined' : `a ${typeof value}`);
  if (depth > LIMITS.nesting) return refuse(path, `circular, or nested deeper than ${LIMITS.nesting} levels`);
  if (Array.isArray(value)) return Array.from(value, (item, index) => exactJson(item, `${path}[${index}]`, depth + 1));
  if (ArrayBuffer.isView(value)) return refuse(path, 'binary data');
  if (hasToJson(value)) return exactJson(value.toJSON() ?? refuse(path, 'an invalid date'), path, depth + 1);
  const tag = Object.prototype.toString.call(value);
  if (tag !== '[object Object]') return refuse(path, `a ${tag.slice('[object '.length, -1)}`);
  // Spreading keeps a key named `__proto__` as a member, and is far quicker than building the object anew.
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) {
    const member = copy[key];
    if (member === undefined) Reflect.deleteProperty(copy, key);
    else if (typeof member !== 'string') copy[key] = exactJson(member, `${path}.${key}`, depth + 1);
  }
  return copy as JsonObject;
}

/** Dates, and the decimals of big.js and decimal.js. */
function hasToJson(value: object): value is { toJSON(): unknown } {
  return 'toJSON' in value && typeof value.toJSON === 'function';
}

function refuse(path: string, what: string): never {
  throw new TypeError(`${path} is ${what}, which JSON cannot carry.`);
}
