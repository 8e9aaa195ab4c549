import { isJsonObject, type JsonObject } from '../json.js';
import { COLLECTIONS } from '../lowering/policy.js';
import type { Concept } from './concept.js';

/** What a Policy sees of one concept; nothing, of another Policy. */
export function factOf({ name, type, attributes }: Concept): JsonObject | undefined {
  const { description = null, owner = null, sources = [] } = attributes;
  const common = { name, description, owner, sources };
  const fields = isJsonObject(attributes.fields) ? attributes.fields : {};
  switch (type) {
    case 'Entity':
      return { ...common, classification: attributes.classification ?? null, fields: Object.keys(fields) };
    case 'Resource':
      return { ...common, unit: attributes.unit ?? null };
    case 'Flow':
      return { ...common, quantity: null, ...attributes };
    case 'Instance':
      return { ...common, id: name, of: attributes.of, ...fields };
    case 'Policy':
      return undefined;
  }
}

export function worldOf(concepts: Iterable<Concept>): JsonObject {
  const sorted = [...concepts].sort((a, b) => (a.name < b.name ? -1 : 1));
  const factsOf = (type: string): JsonObject[] =>
    sorted.map((concept) => (concept.type === type ? factOf(concept) : undefined)).filter((fact) => fact !== undefined);
  return Object.fromEntries([...COLLECTIONS].map(([type, list]) => [list, factsOf(type)]));
}
