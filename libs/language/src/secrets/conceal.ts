import type { Place, Read } from '../expression/index.js';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '../json.js';
import type { Controlled } from '../program/program.js';
import { foldName } from '../spelling.js';

/**
 * A place that a reader may not see: `record` or `context`, then names, which pass through lists and match however
 * they are spelt. One in `record` is also in `previous`.
 */
export interface Secret {
  readonly path: readonly string[];
  readonly mask?: Controlled['mask'];
  /** Set where another field is spelt nearly the same, so that only this spelling of the last name counts. */
  readonly exact?: true;
}

/** Stands where something must be shown for a value that has no mask. */
export const HIDDEN = '[hidden]';
/** What is stored in place of a value with `log: never`. */
export const NOT_LOGGED = '[not logged]';
export const NOT_LOGGED_CHANGED = '[not logged, changed]';

/** The same for every value, so that a mask does not give away a length. */
export const COVER = '****';
const SHOWN = 4;

/** What to put in place of a secret value, if anything. `other` is at the same place in the object to compare with. */
type Replace = (value: Json, covering: readonly Secret[], depth: number, other: Json | undefined) => Json | undefined;

function matchesAt({ path, exact }: Secret, depth: number, name: string): boolean {
  const own = path[depth];
  if (own === undefined || own === name) return true;
  return !(exact && depth === path.length - 1) && foldName(own) === foldName(name);
}

function isNear(secret: Secret, { source, segments }: Read): boolean {
  const root = source === 'previous' ? 'record' : source;
  return matchesAt(secret, 0, root) && segments.every((name, index) => matchesAt(secret, index + 1, name));
}

/** Whether what is read is a secret, lies in one, or holds one. */
export function touchesSecret(read: Read | Place, secrets: readonly Secret[]): boolean {
  if (secrets.length === 0) return false;
  const deepest = 'isShallow' in read && read.isShallow ? read.segments.length + 1 : Infinity;
  return secrets.some((secret) => secret.path.length <= deepest && isNear(secret, read));
}

/** What may be shown of the value at `read`: all of it, a mask, the parts that are no secret, or nothing. */
export function conceal(value: Json, read: Read, secrets: readonly Secret[]): Json | undefined {
  return replaceSecrets(value, read, secrets, maskOrNothing);
}

export function concealObject(object: JsonObject, root: 'record' | 'context', secrets: readonly Secret[]): JsonObject {
  const shown = conceal(object, { source: root, segments: [] }, secrets);
  return isJsonObject(shown) ? shown : {};
}

export function replaceSecrets(
  value: Json,
  read: Read,
  secrets: readonly Secret[],
  replace: Replace,
  compared?: Json,
): Json | undefined {
  const visit = (part: Json, depth: number, near: readonly Secret[], other: Json | undefined): Json | undefined => {
    if (near.length === 0) return part;
    const covering = near.filter(({ path }) => path.length <= depth);
    if (covering.length > 0) return replace(part, covering, depth, other);
    if (isJsonArray(part)) {
      return part.map((item, index) => visit(item, depth, near, isJsonArray(other) ? other[index] : undefined) ?? null);
    }
    if (!isJsonObject(part)) return part;
    const byName = new Map<string, Secret[]>();
    for (const secret of near) {
      const name = foldName(secret.path[depth] ?? '');
      if (!byName.get(name)?.push(secret)) byName.set(name, [secret]);
    }
    // A spread copy keeps a key named `__proto__` as a member.
    const shown: Record<string, Json | undefined> = { ...part };
    for (const name of Object.keys(part)) {
      const inside = byName.get(foldName(name))?.filter((secret) => matchesAt(secret, depth, name));
      if (!inside) continue;
      shown[name] = visit(
        part[name] ?? null,
        depth + 1,
        inside,
        isJsonObject(other) ? ownValue(other, name) : undefined,
      );
      if (shown[name] === undefined) Reflect.deleteProperty(shown, name);
    }
    return shown;
  };
  const near = secrets.filter((secret) => isNear(secret, read));
  return visit(value, read.segments.length + 1, near, compared);
}

export const maskOrNothing: Replace = (value, covering, depth) => {
  const mask = covering[0]?.mask;
  // Two different masks of one value would show more than either.
  const agree = covering.every((secret) => secret.path.length === depth && secret.mask === mask);
  return agree && mask ? masked(value, mask) : undefined;
};

export function masked(value: Json, mask: NonNullable<Secret['mask']>): Json {
  if (value === null || value === NOT_LOGGED || value === NOT_LOGGED_CHANGED) return value;
  if (typeof value === 'object' || mask === 'full') return COVER;
  const text = String(value);
  const characters = Array.from(text);
  if (mask === 'email') {
    const at = text.lastIndexOf('@');
    return at < 0 ? COVER : `${at > 2 ? (characters[0] ?? '') : ''}${COVER}${text.slice(at)}`;
  }
  if (characters.length <= SHOWN) return COVER;
  return mask === 'last4' ? COVER + characters.slice(-SHOWN).join('') : characters.slice(0, SHOWN).join('') + COVER;
}
