import { didYouMean, MAX_SUGGESTIONS } from '../diagnostic.js';
import type { Concept, Concepts, ConceptType } from './concept.js';

/** What a concept is to SEA text, where a name need be unique only within its type and its namespace. */
export interface Identity {
  readonly type: ConceptType;
  readonly name: string;
  readonly namespace?: string;
}

/** The names under which it may be stored, plainest first. */
export function storedNamesOf({ type, name, namespace }: Identity): string[] {
  const names = namespace === undefined ? [name] : [name, `${namespace}.${name}`];
  return [...names, `${names.at(-1) ?? name} (${type})`];
}

export function namespaceOf({ attributes }: Concept): string | undefined {
  return typeof attributes.namespace === 'string' ? attributes.namespace : undefined;
}

/** The name without what was added to make it unique. */
export function localNameOf(concept: Concept): string {
  const [prefix, suffix] = [`${namespaceOf(concept) ?? '\0'}.`, ` (${concept.type})`];
  const { name } = concept;
  return name.slice(name.startsWith(prefix) ? prefix.length : 0, name.endsWith(suffix) ? -suffix.length : undefined);
}

export function findConcept(concepts: Concepts, identity: Identity): Concept | undefined {
  return storedNamesOf(identity)
    .map((name) => concepts.get(name))
    .find((concept) => concept?.type === identity.type && namespaceOf(concept) === identity.namespace);
}

const suggestionsMade = new WeakMap<object, number>();

/** "Did you mean ...?" for the first few names that the concepts of one change lack. */
export function suggestConcept(name: string, types: readonly ConceptType[], concepts: Concepts): string | undefined {
  const made = suggestionsMade.get(concepts) ?? 0;
  if (made >= MAX_SUGGESTIONS) return undefined;
  suggestionsMade.set(concepts, made + 1);
  return didYouMean(
    name,
    [...concepts.values()].flatMap((other) => (types.includes(other.type) ? other.name : [])),
  );
}
