import { routes } from '#contracts';
import type { Json, JsonObject } from '#language';
import { foldName, isJsonObject } from '#language/constants';
import type { BylawClient } from '../client.js';
import { BylawUnjudgedError } from './unjudged.js';

/** What one version of the model wants to be told about an entity. Nothing else is sent, so nothing else is logged. */
export interface EntityShape {
  readonly version: number;
  readonly isInShadow: boolean;
  /** Each field, with the members of its items where it is a list. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
  /** By the name of its relation, in snake_case. */
  readonly facts: ReadonlyMap<string, RelatedRow>;
}

interface RelatedRow {
  /** In the context. */
  readonly name: string;
  /** Those that the model declares or reads. */
  readonly members: ReadonlySet<string>;
}

type ModelReader = Pick<BylawClient, 'call' | 'version'>;

/** The parts may come from successive versions. The question that follows is pinned to the first, and is then refused. */
export async function readShape(
  client: ModelReader,
  entity: string,
  relations: readonly string[],
): Promise<EntityShape> {
  const read = async (name: string): Promise<{ version: number; attributes?: JsonObject }> => {
    const query = { type: 'Entity', name, version: client.version };
    const { semanticVersion, concepts } = await client.call(routes.queryConcepts, { query });
    return { version: semanticVersion, attributes: concepts[0]?.attributes };
  };
  const { version, attributes } = await read(entity);
  if (!attributes) throw new BylawUnjudgedError(entity, 'the model has no such entity.');
  const fields = objectOf(attributes.fields);

  const facts = new Map<string, RelatedRow>();
  const outline = relations.length > 0 && (await client.call(routes.getOutline, { params: { name: entity } }));
  const paths = [
    ...(outline ? outline.attributes.facts : []).flatMap(({ source, path }) => (source === 'context' ? [path] : [])),
    ...Object.entries(objectOf(attributes.context)).flatMap(([name, fact]) =>
      membersOf(fact).map((each) => [name, each]),
    ),
  ];
  for (const relation of relations) {
    const reference = referenceBy(relation, fields);
    const own = paths.filter(([name = '']) => name === reference?.fact || foldName(name) === foldName(relation));
    const related = objectOf((await read(reference?.entity ?? relation)).attributes?.fields);
    // A secret leaves the application only if a rule reads it.
    const declared = Object.keys(related).filter((name) => objectOf(related[name]).log !== 'never');
    const members = new Set([...declared, ...own.flatMap((path) => path[1] ?? [])]);
    facts.set(relation, { name: own[0]?.[0] ?? reference?.fact ?? relation, members });
  }
  return {
    version,
    isInShadow: objectOf(attributes.governance).mode === 'shadow',
    fields: new Map(Object.entries(fields).map(([name, field]) => [name, membersOf(objectOf(field).of)])),
    facts,
  };
}

/** The `fk` that a relation is named after: the entity that it points to, and what the rules call that row. */
function referenceBy(relation: string, fields: JsonObject): { entity: string; fact: string } | undefined {
  for (const [name, field] of Object.entries(fields)) {
    const { to, as } = objectOf(field);
    const stem = name.replace(/(?<=.)(?:_id|_ID|Id)$/, '');
    const fact = typeof as === 'string' ? as : Object.hasOwn(fields, stem) ? `${stem}_row` : stem;
    if (typeof to === 'string' && [stem, fact].map(foldName).includes(foldName(relation))) return { entity: to, fact };
  }
  return undefined;
}

function objectOf(value: Json | undefined): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** Members are declared as a map of their own, or as the `fields` of an object. */
function membersOf(definition: Json | undefined): string[] {
  const members = objectOf(definition);
  return Object.keys(typeof members.type === 'string' ? objectOf(members.fields) : members);
}
