import type { Json, JsonObject } from '#language';
import { LIMITS } from './limits.js';

/**
 * The JSON that means the same as a value. `JSON.stringify` would turn NaN into null and a Map into `{}`,
 * and a rule would then judge something that the application never held.
 */
export function exactJson(value: unknown, name: string): Json {
  return copyOf(value, [name]);
}

/** A name, and the keys and positions below it. It is only printed for an error. */
type Path = (string | number)[];

function copyOf(value: unknown, path: Path): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  // Adding 0 turns -0 into 0, as JSON does.
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : refuse(path, String(value));
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object') return refuse(path, value === undefined ? 'undefined' : `a ${typeof value}`);
  if (path.length > LIMITS.nesting + 1) return refuse(path, `circular, or nested deeper than ${LIMITS.nesting} levels`);
  // Spreading turns the holes of an array into undefined, which `map` would skip.
  if (Array.isArray(value)) return [...(value as unknown[])].map((item, index) => copyAt(index, item, path));
  if (ArrayBuffer.isView(value)) return refuse(path, 'binary data');
  if (hasToJson(value)) return copyAt(IN_PLACE, value.toJSON() ?? refuse(path, 'an invalid date'), path);
  const tag = Object.prototype.toString.call(value);
  if (tag !== '[object Object]') return refuse(path, `a ${tag.slice('[object '.length, -1)}`);
  // Spreading keeps a key named `__proto__` as a member, and is far quicker than building the object anew.
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) {
    const member = copy[key];
    if (typeof member === 'string' || (typeof member === 'number' && member !== 0 && Number.isFinite(member))) continue;
    if (member === undefined) Reflect.deleteProperty(copy, key);
    else copy[key] = copyAt(key, member, path);
  }
  return copy as JsonObject;
}

/** The step to what `toJSON` gave. It counts as a level, since that may have a `toJSON` again. */
const IN_PLACE = -1;

function copyAt(step: Path[number], value: unknown, path: Path): Json {
  path.push(step);
  const copy = copyOf(value, path);
  path.pop();
  return copy;
}

/** Dates, and the decimals of big.js and decimal.js. */
function hasToJson(value: object): value is { toJSON(): unknown } {
  return 'toJSON' in value && typeof value.toJSON === 'function';
}

function refuse([name, ...steps]: Path, what: string): never {
  const below = steps.map((step) => (typeof step === 'string' ? `.${step}` : step === IN_PLACE ? '' : `[${step}]`));
  throw new TypeError(`${name ?? ''}${below.join('')} is ${what}, which JSON cannot carry.`);
}
