import { isJsonArray, isJsonObject, ownValue, type Json } from '../../json.js';
import type { ValueType } from '../value-type.js';
import { isBlankValue } from './blank.js';
import { ID, contentOf, itemType, memberType, sameValue } from './typed.js';

/** What a member comes to where it is blank, or holds its default. */
const UNSET = '';

/**
 * As `contentOf`, for one member of an object or of every item of a list. An item in which the member is not set
 * adds nothing, so such items may come and go.
 */
export function memberContentOf(value: Json | undefined, type: ValueType, names: readonly string[]): string {
  if (isJsonArray(value)) {
    const entries = value.flatMap((item, index) => {
      const content = memberContentOf(item, itemType(type), names);
      return content === UNSET ? [] : [`${keyOf(item, type) ?? `#${index}`}:${content}`];
    });
    return entries.length === 0 ? UNSET : `[${entries.sort().join(',')}]`;
  }
  const [name, ...rest] = names;
  if (name === undefined || !isJsonObject(value)) return UNSET;
  const [member, of] = [ownValue(value, name), memberType(type, name)];
  if (rest.length > 0) return memberContentOf(member, of, rest);
  const usual = type.kind === 'object' ? ownValue(type.defaults ?? {}, name) : undefined;
  return member === undefined || sameValue(member, usual, of) ? UNSET : contentOf(member, of);
}

/** What an item is known by from one version of a record to the next: the list's `unique_by`, or else its `id`. */
function keyOf(item: Json, list: ValueType): string | undefined {
  if (!isJsonObject(item) || list.kind !== 'list') return undefined;
  const key = list.uniqueBy?.map((name) => contentOf(ownValue(item, name), memberType(list.of, name)));
  return key?.join(',') ?? (isBlankValue(item.id) ? undefined : contentOf(item.id, ID));
}
