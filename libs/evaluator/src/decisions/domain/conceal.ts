import { isJsonArray, isJsonObject, type CheckedField, type Json, type JsonObject, type Read } from '#language';

/** A place that a reader may not see: `record` or `context`, then names. One in `record` is also in `previous`. */
export interface Secret {
  readonly path: readonly string[];
  readonly mask?: CheckedField['mask'];
}

/** Stands where something must be shown for a value that has no mask. */
export const HIDDEN = '[hidden]';

/** The same for every value, so that a mask does not give away a length. */
const COVER = '****';
const SHOWN = 4;

export function touchesSecret(read: Read, secrets: readonly Secret[]): boolean {
  const path = pathOf(read);
  return secrets.some((secret) => overlaps(secret.path, path));
}

/** What may be shown of the value at `read`: all of it, a mask, the parts that are no secret, or nothing. */
export function conceal(value: Json, read: Read, secrets: readonly Secret[]): Json | undefined {
  return concealAt(value, pathOf(read), secrets);
}

export function concealObject(object: JsonObject, root: 'record' | 'context', secrets: readonly Secret[]): JsonObject {
  const shown = concealAt(object, [root], secrets);
  return isJsonObject(shown) ? shown : {};
}

function pathOf({ source, segments }: Read): string[] {
  return [source === 'previous' ? 'record' : source, ...segments];
}

function overlaps(a: readonly string[], b: readonly string[]): boolean {
  return a.every((name, index) => index >= b.length || b[index] === name);
}

function concealAt(value: Json, path: readonly string[], secrets: readonly Secret[]): Json | undefined {
  const near = secrets.filter((secret) => overlaps(secret.path, path));
  if (near.length === 0) return value;
  const covering = near.filter((secret) => secret.path.length <= path.length);
  const [first] = covering;
  if (first) {
    // Two different masks of one value would show more than either.
    const agree = covering.every((secret) => secret.path.length === path.length && secret.mask === first.mask);
    return agree && first.mask ? masked(value, first.mask) : undefined;
  }
  if (isJsonArray(value)) return value.map((item) => concealAt(item, path, near) ?? null);
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value).map(
    ([name, member]) => [name, concealAt(member ?? null, [...path, name], near)] as const,
  );
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

function masked(value: Json, mask: NonNullable<Secret['mask']>): Json {
  if (value === null) return null;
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
