import type { z } from 'zod';
import { BODIES, type Definition } from '../format/documents.js';
import { isJsonArray, isJsonObject, type JsonObject } from '../json.js';
import type { Concept, ConceptType, DocumentPath } from './concept.js';

/** A concept's attributes with their types. */
export type Typed = { [Type in ConceptType]: { readonly type: Type; readonly body: Definition<Type> } }[ConceptType];

export class StoredConceptError extends Error {
  constructor(name: string, cause: string) {
    super(`The stored concept "${name}" is not valid. ${cause}`);
  }
}

const known = new WeakMap<Concept, Typed>();

/** Throws if the attributes are not in the format, which those that a plan gave always are. */
export function typedOf(concept: Concept): Typed {
  const typed = known.get(concept) ?? parse(concept);
  known.set(concept, typed);
  return typed;
}

function parse({ name, type, attributes }: Concept): Typed {
  const read = <Body>(schema: z.ZodType<Body>): Body => {
    const result = schema.safeParse(attributes);
    if (result.success) return result.data;
    throw new StoredConceptError(name, result.error.message);
  };
  switch (type) {
    case 'Entity':
      return { type, body: read(BODIES.Entity) };
    case 'Policy':
      return { type, body: read(BODIES.Policy) };
    case 'Resource':
      return { type, body: read(BODIES.Resource) };
    case 'Flow':
      return { type, body: read(BODIES.Flow) };
    case 'Instance':
      return { type, body: read(BODIES.Instance) };
  }
}

export function entityBodyOf(concept: Concept | undefined): Definition<'Entity'> | undefined {
  const typed = concept?.type === 'Entity' ? typedOf(concept) : undefined;
  return typed?.type === 'Entity' ? typed.body : undefined;
}

export interface Reference {
  readonly name: string;
  readonly types: readonly ConceptType[];
  readonly path: DocumentPath;
}

/** The other concepts that this one needs. Like `rulesOf`, it reads the normal form without parsing it. */
export function referencesOf({ type, attributes }: Concept): Reference[] {
  const to = (name: unknown, path: DocumentPath, ...types: ConceptType[]): Reference[] =>
    typeof name === 'string' ? [{ name, types, path }] : [];
  if (type === 'Instance') return to(attributes.of, ['of'], 'Entity', 'Resource');
  if (type === 'Flow') {
    const ends = ['from', 'to'].flatMap((end) => to(attributes[end], [end], 'Entity'));
    return [...to(attributes.resource, ['resource'], 'Resource'), ...ends];
  }
  const fields = type === 'Entity' && isJsonObject(attributes.fields) ? Object.entries(attributes.fields) : [];
  return fields.flatMap(([name, field]) => (isJsonObject(field) ? to(field.to, ['fields', name, 'to'], 'Entity') : []));
}

export interface StoredRule {
  readonly id: string;
  readonly attributes: JsonObject;
}

/** An entity's written rules, or the Policy itself. */
export function rulesOf({ name, type, attributes }: Concept): StoredRule[] {
  if (type === 'Policy') return [{ id: name, attributes }];
  const rules = type === 'Entity' && isJsonObject(attributes.governance) ? attributes.governance.rules : undefined;
  return (isJsonArray(rules) ? rules : []).flatMap((rule) =>
    isJsonObject(rule) && typeof rule.id === 'string' ? [{ id: rule.id, attributes: rule }] : [],
  );
}
