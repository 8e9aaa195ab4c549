import { isJsonObject } from '#language';
import { usageError } from '../../../failure.js';
import { readBytes } from '../../../shared/model-files.js';
import { someOf } from '../../../shared/output.js';
import { ANYTHING, chosen, type SchemaField, type SchemaValue } from '../../schema.js';
import type { ReadSource } from '../../source.js';
import { starterModel } from '../../starter-model.js';
import { SchemaDocuments } from './documents.js';
import { namedSchemas } from './named.js';
import { Shapes, type Shape } from './shapes.js';

/** Objects further down admit any value. In a large API, each would otherwise hold most of the others. */
const DEEPEST_OBJECT = 3;

/** Each named schema of an object is an entity. */
export const readJsonSchema: ReadSource = async (file, options) => {
  const documents = new SchemaDocuments();
  const root = documents.add(file, await readBytes(file));
  if (!isJsonObject(root)) throw usageError(`${file} is neither JSON Schema nor OpenAPI.`);
  const shapes = new Shapes(documents);
  const objects = namedSchemas(root, file)
    .map(([name, schema]) => ({ name, shape: shapes.of({ schema, file }) }))
    .filter(({ shape }) => shape.properties.size > 0);
  if (objects.length === 0) throw usageError(`${file} has no named schema of an object with properties.`);
  const entities = chosen(objects, options.table, ({ name }) => [name]).map(({ name, shape }) => ({
    name,
    description: shape.description,
    fields: fieldsOf(shape, []),
    notes: [],
  }));
  const unfollowed = [...documents.unfollowed];
  return {
    documents: starterModel(entities),
    notes:
      unfollowed.length > 0 ? [`These references were not followed, and admit any value: ${someOf(unfollowed)}.`] : [],
  };
};

function fieldsOf(shape: Shape, within: readonly Shape[]): SchemaField[] {
  const names = new Set([...shape.properties.keys(), ...shape.required]);
  return [...names].map((name) => {
    const member = shape.properties.get(name)?.();
    if (!member) return { name, ...ANYTHING };
    const { nullable, readOnly, writeOnly, format, description } = member;
    return {
      name,
      description,
      ...valueOf(member, [...within, shape]),
      // A request leaves out what is read-only, and a stored record what is write-only.
      required: shape.required.includes(name) && nullable === false && !readOnly && !writeOnly,
      isSecret: format === 'password' || writeOnly,
    };
  });
}

function valueOf(shape: Shape, within: readonly Shape[]): SchemaValue {
  const { limits, format, options = [], items } = shape;
  const types = new Set(shape.types ?? (shape.properties.size > 0 ? ['object'] : []));
  if (types.has('number')) types.delete('integer');
  const [type] = types.size === 1 ? types : [];
  const texts = [...new Set(options.filter((option) => typeof option === 'string'))];
  const numbers = [...new Set(options.filter((option) => typeof option === 'number'))];
  switch (type) {
    case 'string':
      if (format === 'date' || format === 'date-time') return { type: format === 'date' ? 'date' : 'datetime' };
      return {
        type: 'text',
        options: texts,
        limits: { ...limits, format: format === 'uuid' ? format : undefined },
      };
    case 'integer':
    case 'number':
      return { type: type === 'number' ? 'decimal' : type, options: numbers, limits };
    case 'boolean':
      return { type };
    case 'array': {
      const item = within.length > DEEPEST_OBJECT ? undefined : items?.();
      // The members of a null item would be missed.
      const of =
        item && valueOf(item.nullable ? { ...item, required: [] } : item, item.items ? [...within, shape] : within);
      return { type: 'list', limits, of };
    }
    case 'object': {
      const isCycle =
        shape.origins.length > 0 && within.some(({ origins }) => shape.origins.every((one) => origins.includes(one)));
      return isCycle || within.length >= DEEPEST_OBJECT ? ANYTHING : { ...ANYTHING, members: fieldsOf(shape, within) };
    }
    default:
      return ANYTHING;
  }
}
