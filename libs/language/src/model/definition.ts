import type { z } from 'zod';
import { BODIES, type Definition } from '../format/documents.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import type { Concept, ConceptType, DocumentPath } from './concept.js';

/** A concept's attributes with their types. */
export type Typed<Types extends ConceptType = ConceptType> = {
  [Type in Types]: { readonly type: Type; readonly body: Definition<Type> };
}[Types];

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

const SCHEMAS: { readonly [Type in ConceptType]: z.ZodType<Definition<Type>> } = BODIES;

function parse<Type extends ConceptType>({ name, type, attributes }: Concept & { type: Type }): Typed<Type> {
  const result = SCHEMAS[type].safeParse(attributes);
  if (result.success) return { type, body: result.data };
  throw new StoredConceptError(name, result.error.message);
}

/** For a Unit, a Pattern, an Enum or a Metric that is looked up. One that could not be read has no attributes. */
export function definitionOf(concept: Concept | undefined): Typed | undefined {
  return concept && Object.keys(concept.attributes).length > 0 ? typedOf(concept) : undefined;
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

const LINKS: Partial<Record<ConceptType, Readonly<Record<string, readonly ConceptType[]>>>> = {
  Instance: { of: ['Entity', 'Resource'] },
  Flow: { resource: ['Resource'], from: ['Entity'], to: ['Entity'] },
  Binding: { role: ['Role'], to: ['Entity'] },
  Relation: { subject: ['Role'], object: ['Role'], via: ['Resource'] },
};

function linksIn(
  map: Json | undefined,
  path: DocumentPath,
  links: Record<string, readonly ConceptType[]>,
): Reference[] {
  return Object.entries(links).flatMap(([key, types]) => {
    const name = isJsonObject(map) ? map[key] : undefined;
    return typeof name === 'string' ? [{ name, types, path: [...path, key] }] : [];
  });
}

/** Of one value, or of a map of them such as `fields`. */
function linksInValues(values: Json | undefined, path: DocumentPath): Reference[] {
  if (!isJsonObject(values)) return [];
  if (typeof values.type !== 'string') {
    return Object.entries(values).flatMap(([name, value]) => linksInValues(value, [...path, name]));
  }
  return [
    ...linksIn(values, path, { to: ['Entity'] }),
    ...linksIn(values.constraints, [...path, 'constraints'], {
      pattern: ['Pattern'],
      enum: ['Enum'],
      refers_to: ['Entity'],
    }),
    ...linksInValues(values.of, [...path, 'of']),
    ...linksInValues(values.fields, [...path, 'fields']),
  ];
}

/** The other concepts that this one needs. Like `rulesOf`, it reads the normal form without parsing it. */
export function referencesOf({ type, attributes }: Concept): Reference[] {
  if (type !== 'Entity') return linksIn(attributes, [], LINKS[type] ?? {});
  const controls = isJsonObject(attributes.governance) ? attributes.governance.fields : undefined;
  const inKeys = Object.entries(isJsonObject(controls) ? controls : {}).flatMap(([field, control]) =>
    isJsonObject(control) ? linksInValues(control.keys, ['governance', 'fields', field, 'keys']) : [],
  );
  return [...linksInValues(attributes.fields, ['fields']), ...inKeys];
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
