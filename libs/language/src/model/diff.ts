import { canonicalJson, isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import type { Concept, ConceptType } from './concept.js';
import { rulesOf } from './definition.js';

export interface Difference {
  /** Such as `fields.total.required` or `governance.rules[po-large-order].when`. */
  readonly path: string;
  readonly before?: Json;
  readonly after?: Json;
}

export interface ConceptDiff {
  readonly name: string;
  readonly type: ConceptType;
  readonly change: 'added' | 'removed' | 'changed';
  readonly differences: Difference[];
}

/** What differs between two versions, sorted by name. A name that changes its type is removed and added. */
export function diffConcepts(before: readonly Concept[], after: readonly Concept[]): ConceptDiff[] {
  const index = (concepts: readonly Concept[]): Map<string, Concept> =>
    new Map(concepts.map((concept) => [`${concept.name}\0${concept.type}`, concept]));
  const [old, current] = [index(before), index(after)];
  return [...new Map([...old, ...current])]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([key, { name, type }]): ConceptDiff[] => {
      const [was, is] = [old.get(key), current.get(key)];
      const differences = diffValues(was?.attributes ?? {}, is?.attributes ?? {}, '');
      if (was && is) return differences.length > 0 ? [{ name, type, change: 'changed', differences }] : [];
      return [{ name, type, change: was ? 'removed' : 'added', differences }];
    });
}

export function diffValues(before: Json | undefined, after: Json | undefined, path: string): Difference[] {
  if (before === after) return [];
  if (isJsonObject(before) && isJsonObject(after)) {
    const members = (map: JsonObject): Map<string, Json | undefined> => new Map(Object.entries(map));
    return diffMembers(members(before), members(after), (key) => (path ? `${path}.${key}` : key));
  }
  const [old, current] = [byId(before), byId(after)];
  if (old && current && old.size + current.size > 0) {
    const differences = diffMembers(old, current, (id) => `${path}[${id}]`);
    const [was, is] = [[...old.keys()], [...current.keys()]];
    return differences.length > 0 || canonicalJson(was) === canonicalJson(is)
      ? differences
      : [{ path, before: was, after: is }];
  }
  if (canonicalJson(before) === canonicalJson(after)) return [];
  return [{ path, ...(before !== undefined && { before }), ...(after !== undefined && { after }) }];
}

function diffMembers(
  before: ReadonlyMap<string, Json | undefined>,
  after: ReadonlyMap<string, Json | undefined>,
  pathOf: (key: string) => string,
): Difference[] {
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].flatMap((key) => diffValues(before.get(key), after.get(key), pathOf(key)));
}

/** A list of rules or escalations, by id. An absent list is an empty one. */
function byId(list: Json | undefined = []): Map<string, Json> | undefined {
  if (!isJsonArray(list)) return undefined;
  const items = new Map(
    list.flatMap((item) => (isJsonObject(item) && typeof item.id === 'string' ? [[item.id, item] as const] : [])),
  );
  return items.size === list.length ? items : undefined;
}

/** A rule that moves to another entity has changed too. */
export function changedRuleIds(before: readonly Concept[], after: readonly Concept[]): string[] {
  const index = (concepts: readonly Concept[]): Map<string, Json> =>
    new Map(concepts.flatMap((one) => rulesOf(one).map(({ id, attributes }) => [id, [one.name, attributes]] as const)));
  const [old, current] = [index(before), index(after)];
  const isKept = (id: string): boolean =>
    old.has(id) && current.has(id) && canonicalJson(old.get(id)) === canonicalJson(current.get(id));
  return [...new Set([...current.keys(), ...old.keys()])].filter((id) => !isKept(id));
}
