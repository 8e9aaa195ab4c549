import { canonicalJson, foldName, isJsonArray, isJsonObject, ownValue } from '#language';
import type { EntityProgram, Json, JsonObject, Model } from '#language';
import { storageOf } from '../shared/storage.js';
import { LOWER_BOUNDS, UPPER_BOUNDS } from './schema.js';

export interface Drift {
  readonly entity: string;
  readonly field?: string;
  readonly message: string;
}

/** What an author may make of an imported type. */
const REFINEMENTS: Readonly<Record<string, readonly string[] | undefined>> = {
  text: ['select', 'workflow_state', 'fk', 'file'],
  select: ['text', 'workflow_state'],
  integer: ['select', 'fk'],
  datetime: ['date'],
  fk: ['text', 'integer'],
};

/**
 * Where a model no longer fits the one that its source would give today. What the model adds is no drift: it is there
 * to demand more than the schema does. `isWhole` says that nothing of the source was left out.
 */
export function driftBetween(imported: Model, model: Model, isWhole: boolean): Drift[] {
  const unmatched = new Set(entitiesOf(model));
  const drifts = entitiesOf(imported).flatMap((source): Drift[] => {
    const { table } = storageOf(imported, source.name);
    const entity =
      [...unmatched].find(({ name }) => table !== undefined && storageOf(model, name).table === table) ??
      namesake([...unmatched], source.name);
    if (!entity) return [{ entity: source.name, message: 'is in the schema, and not in the model.' }];
    unmatched.delete(entity);
    return fieldDrifts(imported, source, model, entity).map(([field, message]) => ({
      entity: entity.name,
      field,
      message,
    }));
  });
  // An entity that was never imported may be stored anywhere.
  const gone = isWhole ? [...unmatched].filter(({ name }) => storageOf(model, name).required) : [];
  return [...drifts, ...gone.map(({ name }) => ({ entity: name, message: 'is in the model, and not in the schema.' }))];
}

function entitiesOf(model: Model): EntityProgram[] {
  return model.programs().filter((program) => program.kind === 'entity');
}

function namesake<Item extends { readonly name: string }>(items: readonly Item[], wanted: string): Item | undefined {
  return items.find(({ name }) => name === wanted) ?? items.find(({ name }) => foldName(name) === foldName(wanted));
}

interface Field {
  readonly name: string;
  readonly definition: JsonObject;
  /** Whether the source required it when it was imported. */
  readonly wasRequired?: boolean;
}

function fieldsOf(model: Model, { name, fields, workflow, stateField }: EntityProgram): Field[] {
  const definitions = objectOf(model.concepts.get(name)?.attributes.fields);
  const { required } = storageOf(model, name);
  return fields.map(({ name: field, valueType }) => {
    const definition = objectOf(ownValue(definitions, field));
    // Options may also come from a workflow or an Enum.
    const implied =
      (field === stateField ? workflow?.states : undefined) ??
      (valueType.kind === 'text' ? valueType.options : undefined);
    return { name: field, definition: { options: implied, ...definition }, wasRequired: required?.includes(field) };
  });
}

function fieldDrifts(imported: Model, source: EntityProgram, model: Model, entity: EntityProgram): Difference[] {
  const { columns = {} } = storageOf(model, entity.name);
  const fields = fieldsOf(model, entity);
  const ofSource = fieldsOf(imported, source).map((field) => {
    const isOwn = fields.some(({ name }) => name === field.name);
    const [renamed] = isOwn ? [] : (Object.entries(columns).find(([, column]) => column === field.name) ?? []);
    return { ...field, name: renamed ?? field.name };
  });
  return membersDiffer(ofSource, fields, '');
}

type Difference = readonly [path: string, message: string];

function membersDiffer(ofSource: readonly Field[], ofModel: readonly Field[], prefix: string): Difference[] {
  const unmatched = new Set(ofModel);
  const differences = ofSource.flatMap((source): Difference[] => {
    const field = namesake([...unmatched], source.name);
    if (!field) return [[prefix + source.name, 'is in the schema, and not in the model.']];
    unmatched.delete(field);
    return valuesDiffer(source.definition, field, prefix + field.name);
  });
  return [
    ...differences,
    ...[...unmatched].map(({ name }) => [prefix + name, 'is in the model, and not in the schema.'] as const),
  ];
}

function valuesDiffer(source: JsonObject, { definition, wasRequired }: Field, path: string): Difference[] {
  const differs = (what: string, inSchema: Json | undefined, inModel: Json | undefined): Difference[] => {
    const [one, other] = [inSchema, inModel].map((value) => (value === undefined ? 'none' : canonicalJson(value)));
    return one === other ? [] : [[path, `${what} ${one ?? ''} in the schema, and ${other ?? ''} in the model.`]];
  };
  const [type, own] = [source.type, definition.type].map((name) => (typeof name === 'string' ? name : ''));
  const isFree = type === 'json' && source.fields === undefined;
  if (type !== own && !isFree && !REFINEMENTS[type ?? '']?.includes(own ?? ''))
    return differs('has the type', type, own);

  const [limits, ownLimits] = [objectOf(source.constraints), objectOf(definition.constraints)];
  const hasLimits = type === own && definition.options === undefined;
  const bounds = hasLimits ? [...LOWER_BOUNDS, ...UPPER_BOUNDS].filter((bound) => limits[bound] !== undefined) : [];
  const sorted = (options: Json | undefined): Json | undefined =>
    isJsonArray(options) ? options.map(String).sort() : undefined;
  const lostRequirement = !source.required && definition.required && wasRequired;
  return [
    ...(source.required && !definition.required
      ? [[path, 'is required by the schema, and not by the model.'] as const]
      : []),
    ...(lostRequirement ? [[path, 'is required by the model, and no longer by the schema.'] as const] : []),
    ...bounds.flatMap((bound) => differs(`has ${bound}`, limits[bound], ownLimits[bound])),
    ...(source.options ? differs('has the options', sorted(source.options), sorted(definition.options)) : []),
    ...(type === 'fk' ? differs('refers to', source.to, definition.to) : []),
    ...innerDiffer(source, definition, path),
  ];
}

/** The members of an object, or the items of a list. */
function innerDiffer(source: JsonObject, own: JsonObject, path: string): Difference[] {
  const [inner, ownInner] = [objectOf(source.fields ?? source.of), objectOf(own.fields ?? own.of)];
  if (Object.keys(inner).length === 0) return [];
  const place = source.of ? `${path}[]` : path;
  if (typeof inner.type === 'string') return valuesDiffer(inner, { name: place, definition: ownInner }, place);
  const membersOf = (members: JsonObject): Field[] =>
    Object.entries(members).map(([name, member]) => ({ name, definition: objectOf(member) }));
  return membersDiffer(membersOf(inner), membersOf(ownInner), `${place}.`);
}

function objectOf(value: Json | undefined): JsonObject {
  return isJsonObject(value) ? value : {};
}
