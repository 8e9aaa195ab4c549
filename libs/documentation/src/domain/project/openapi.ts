import { isJsonObject, type Json } from '#language';
import { at, entriesAt, listAt, textAt, textsAt } from '../loose.js';
import { shortened, unique } from '../text.js';
import type { Api, Operation, Property, Schema } from './facts.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']);
const MOST_OPTIONS = 12;
/** Schemas may refer to themselves. */
const DEEPEST = 4;
const DEEPEST_PROPERTY = 3;

/** Reads OpenAPI 3 and Swagger 2. A reference to another file is shown by name, and never followed. */
export function readOpenApi(path: string, document: unknown): Api {
  const reader = new OpenApiReader(document);
  const schemas = [...entriesAt(document, 'components', 'schemas'), ...entriesAt(document, 'definitions')];
  return {
    path,
    title: textAt(document, 'info', 'title') || path,
    version: textAt(document, 'info', 'version'),
    description: shortened(textAt(document, 'info', 'description'), 1200),
    servers: listAt(document, 'servers').map((server) => textAt(server, 'url')),
    operations: entriesAt(document, 'paths').flatMap(([route, item]) =>
      entriesAt(item)
        .filter(([method]) => METHODS.has(method))
        .map(([method, operation]) => reader.operation(method, route, operation, listAt(item, 'parameters'))),
    ),
    schemas: schemas.map(([name, schema]) => ({ name, ...shapeOf(schema) })),
  };
}

function typeOf(schema: unknown, depth = 0): string {
  const reference = textAt(schema, '$ref');
  if (reference !== '') return reference.slice(reference.lastIndexOf('/') + 1);
  if (depth > DEEPEST) return 'any';
  const each = (key: string): string[] => unique(listAt(schema, key).map((part) => typeOf(part, depth + 1)));
  const options = [...textsAt(schema, 'enum'), ...textsAt(schema, 'const')];
  if (options.length > 0 && options.length <= MOST_OPTIONS) return options.join(' | ');
  const combined = [...each('oneOf'), ...each('anyOf')].join(' | ') || each('allOf').join(' & ');
  if (combined !== '') return combined;
  const type = textsAt(schema, 'type').join(' | ') || (at(schema, 'properties') ? 'object' : 'any');
  if (type === 'array') return `list of ${typeOf(at(schema, 'items'), depth + 1)}`;
  return textAt(schema, 'format') ? `${type} (${textAt(schema, 'format')})` : type;
}

function shapeOf(schema: unknown): Omit<Schema, 'name'> {
  return { type: typeOf(schema), description: textAt(schema, 'description'), properties: propertiesOf(schema) };
}

/** Those of nested objects too, as `data.lines[].price`, where they have no schema of their own to stand under. */
function propertiesOf(schema: unknown, prefix = '', depth = 1): Property[] {
  const items = at(schema, 'items');
  if (items !== undefined) return propertiesOf(items, `${prefix}[]`, depth);
  return [schema, ...listAt(schema, 'allOf')].flatMap((part) =>
    entriesAt(part, 'properties').flatMap(([key, property]) => {
      const name = prefix === '' ? key : `${prefix}.${key}`;
      const required = textsAt(part, 'required').includes(key);
      const nested = depth < DEEPEST_PROPERTY ? propertiesOf(property, name, depth + 1) : [];
      return [{ name, type: typeOf(property), required, description: textAt(property, 'description') }, ...nested];
    }),
  );
}

function mediumOf(holder: unknown): unknown {
  const media = entriesAt(holder, 'content');
  return (media.find(([type]) => type.includes('json')) ?? media[0])?.[1] ?? holder;
}

class OpenApiReader {
  constructor(private readonly document: unknown) {}

  operation(method: string, path: string, operation: unknown, shared: readonly Json[]): Operation {
    const given = [...shared, ...listAt(operation, 'parameters')].map((parameter) => this.resolve(parameter));
    const parameters = [...new Map(given.map((one) => [`${textAt(one, 'in')} ${textAt(one, 'name')}`, one])).values()];
    const isBody = (parameter: unknown): boolean => textAt(parameter, 'in') === 'body';
    const medium = mediumOf(this.resolve(at(operation, 'requestBody')) ?? parameters.find(isBody));
    const body = at(medium, 'schema');
    const stated = at(medium, 'example') ?? at(this.resolve(entriesAt(medium, 'examples')[0]?.[1]), 'value');
    return {
      ...{ method: method.toUpperCase(), path },
      id: textAt(operation, 'operationId'),
      tag: textsAt(operation, 'tags')[0] ?? '',
      summary: textAt(operation, 'summary'),
      description: shortened(textAt(operation, 'description'), 2000),
      deprecated: at(operation, 'deprecated') === true,
      parameters: parameters
        .filter((parameter) => !isBody(parameter))
        .map((parameter) => ({
          name: textAt(parameter, 'name') || typeOf(parameter),
          in: textAt(parameter, 'in'),
          type: typeOf(at(parameter, 'schema') ?? parameter),
          required: at(parameter, 'required') === true,
          description: textAt(parameter, 'description') || textAt(parameter, 'schema', 'description'),
        })),
      body: body === undefined ? null : shapeOf(body),
      responses: entriesAt(operation, 'responses').map(([status, declared]) => {
        const response = this.resolve(declared);
        const schema = at(mediumOf(response), 'schema');
        const properties = propertiesOf(schema);
        return { status, description: textAt(response, 'description'), type: schema ? typeOf(schema) : '', properties };
      }),
      example: body === undefined ? '' : JSON.stringify(stated ?? this.sample(body, 0), null, 2),
    };
  }

  /** A value of the schema's shape, with its required members, or all of them where it requires none. */
  private sample(declared: unknown, depth: number): unknown {
    const schema = this.resolve(declared);
    const stated = at(schema, 'example') ?? listAt(schema, 'examples')[0] ?? at(schema, 'const');
    if (stated !== undefined || depth > DEEPEST) return stated ?? {};
    const alternative = listAt(schema, 'oneOf')[0] ?? listAt(schema, 'anyOf')[0];
    if (alternative !== undefined) return this.sample(alternative, depth + 1);
    const [type = 'object'] = textsAt(schema, 'type');
    if (type === 'array') return [this.sample(at(schema, 'items'), depth + 1)];
    if (type === 'object') {
      const required = textsAt(schema, 'required');
      const members = entriesAt(schema, 'properties')
        .filter(([name]) => required.includes(name) || (required.length === 0 && depth === 0))
        .map(([name, member]) => [name, this.sample(member, depth + 1)] as const);
      const inherited = listAt(schema, 'allOf').flatMap((part) => entriesAt(this.sample(part, depth + 1)));
      return Object.fromEntries([...inherited, ...members]);
    }
    const plain = type === 'boolean' ? true : type === 'string' ? textAt(schema, 'format') || 'string' : 1;
    return listAt(schema, 'enum')[0] ?? at(schema, 'default') ?? plain;
  }

  private resolve(value: unknown): unknown {
    const [root, ...steps] = textAt(value, '$ref').split('/');
    const path = steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    const target = root === '#' ? at(this.document, ...path) : undefined;
    return isJsonObject(target) ? target : value;
  }
}
