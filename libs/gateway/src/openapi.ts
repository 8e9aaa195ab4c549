import { z } from 'zod';
import * as contracts from '#contracts';
import {
  errorBodySchema,
  jsonObjectSchema,
  linksSchema,
  metaSchema,
  paginationSchema,
  requiresKey,
  takesKey,
  type Answer,
  type Route,
} from '#contracts';
import { jsonSchema, type Schema } from './json-schema.js';
import { NamedSchemas, pascalCase } from './openapi-schemas.js';

const DESCRIPTION = `One versioned source of truth for business vocabulary and rules.
Get a token with \`bylaw token\`, and enter it under Authorize.`;

const STATUS_DESCRIPTIONS = new Map([
  [304, 'It is still the one that `If-None-Match` names'],
  [503, 'It is not ready'],
]);

/** The OpenAPI 3.0 document of the public routes, from the same schemas that validate their requests. */
export function openApiDocument(routes: Readonly<Record<string, Route>>): object {
  const { errorBodySchema: errorSchema, fileSchema: sourceFileSchema, ...others } = contracts;
  const schemas = new NamedSchemas({ errorSchema, sourceFileSchema, ...others });
  const publicRoutes = Object.entries(routes).filter(([, { access }]) => access !== 'peer');
  // Answers choose their names first. Where a request has another shape of the same thing, it is `…Input`.
  const operations = publicRoutes.map(([id, route]) => ({ id, route, responses: responses(id, route, schemas) }));
  const paths: Record<string, Record<string, object>> = {};
  for (const { id, route, responses } of operations) {
    const path = route.path.replace(/:(\w+)/g, '{$1}');
    (paths[path] ??= {})[route.method.toLowerCase()] = { ...request(id, route, schemas), responses };
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Bylaw', version: '1', description: DESCRIPTION },
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      schemas: schemas.all,
    },
  };
}

function request(operationId: string, route: Route, schemas: NamedSchemas): object {
  const { summary, access, params, query } = route;
  const roles = typeof access === 'string' ? undefined : `Needs the role \`${access.join('` or `')}\`.`;
  const name = pascalCase(operationId);
  const bodies = bodiesOf(route).map(
    ([type, schema]) =>
      [type, { schema: schemas.refer(jsonSchema(schema, 'input'), 'input', `${name}Request`) }] as const,
  );
  const parameters = [...parametersOf(params, 'path'), ...parametersOf(query, 'query'), ...headersOf(route)];
  return {
    operationId,
    summary,
    description: [route.description, roles].filter(Boolean).join('\n\n') || undefined,
    tags: [route.path === '/' ? 'console' : route.path.replace(/^\/(api\/v1\/)?/, '').split('/', 1)[0]],
    security: access === 'open' ? [] : [{ bearer: [] }],
    parameters: parameters.map((one) => ({
      ...one,
      schema: schemas.refer(one.schema, 'input', name + pascalCase(one.name)),
    })),
    requestBody: bodies.length > 0 ? { required: true, content: Object.fromEntries(bodies) } : undefined,
  };
}

function bodiesOf({ body, orText = [], upload = {} }: Route): (readonly [mediaType: string, z.ZodType])[] {
  return body
    ? [['application/json', body], ...orText.map((type) => [type, z.string()] as const)]
    : Object.entries(upload);
}

interface Parameter {
  readonly name: string;
  readonly in: 'path' | 'query' | 'header';
  readonly required: boolean;
  readonly description: string | undefined;
  readonly schema: Schema;
}

function parametersOf(schema: z.ZodType | undefined, place: 'path' | 'query'): Parameter[] {
  const { properties = {}, required = [] } = schema ? jsonSchema(schema, 'input') : {};
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...rest }: Schema = typeof property === 'object' ? property : {};
    const isRequired = place === 'path' || (required.includes(name) && rest.default === undefined);
    return { name, in: place, required: isRequired, description, schema: rest };
  });
}

function headersOf(route: Route): Parameter[] {
  const possible = [
    ['X-Idempotency-Key', 'A retry with the same key gets the first answer.', takesKey(route), requiresKey(route)],
    ['If-None-Match', 'The `ETag` of the copy that you have.', route.statuses?.includes(304), false],
    ['X-Request-Id', 'Comes back in the answer and stands in the logs.', true, false],
  ] as const;
  return possible
    .filter(([, , applies]) => applies)
    .map(([name, description, , required]) => ({
      name,
      in: 'header',
      required,
      description,
      schema: { type: 'string' },
    }));
}

function responses(operationId: string, route: Route, schemas: NamedSchemas): object {
  const { answer, statuses = [200] } = route;
  const content = answerContent(answer, pascalCase(operationId), schemas);
  const deferred = route.deferred && answerContent(route.deferred, pascalCase(operationId), schemas);
  const failure = {
    'application/json': { schema: schemas.refer(jsonSchema(errorBodySchema, 'output'), 'output', 'Error') },
  };
  return Object.fromEntries<object>([
    ...failuresOf(route).map(([status, description]) => [status, { description, content: failure }] as const),
    ...statuses.map(
      (status) =>
        [
          status,
          { description: STATUS_DESCRIPTIONS.get(status) ?? 'Success', content: status === 304 ? undefined : content },
        ] as const,
    ),
    ...(deferred ? [['202', { description: 'It waits for its reviews', content: deferred }] as const] : []),
  ]);
}

function failuresOf(route: Route): (readonly [string, string])[] {
  const { access, method, params, unprocessableWhen = '' } = route;
  if (access === 'open') return [['default', 'An error']];
  const mediaTypes = bodiesOf(route).map(([type]) => type);
  const possible = [
    ['400', 'The request is not valid', true],
    ['401', 'The token is missing or refused', true],
    ['403', 'The caller may not do this', access !== 'token' || method !== 'GET'],
    ['404', 'There is no such thing', params !== undefined || method !== 'GET'],
    ['409', 'It conflicts with the model, its version, or an earlier use of the key', method !== 'GET'],
    ['413', 'The body is past its limit', mediaTypes.length > 0],
    ['415', `The body is not ${mediaTypes.join(' or ')}`, mediaTypes.length > 0],
    ['422', unprocessableWhen, unprocessableWhen !== ''],
    ['429', 'Too many requests', true],
    ['default', 'Another error', true],
  ] as const;
  return possible.filter(([, , applies]) => applies).map(([status, description]) => [status, description]);
}

function answerContent(answer: Answer, operation: string, schemas: NamedSchemas): object | undefined {
  if (answer.kind === 'nothing') return undefined;
  const refer = (schema: z.ZodType, ...places: [string, ...string[]]): Schema =>
    schemas.refer(jsonSchema(schema, 'output'), 'output', ...places);
  const file = (type: string): [string, object] => [
    type,
    {
      schema:
        type === 'application/json' ? refer(jsonObjectSchema, 'JsonObject') : { type: 'string', format: 'binary' },
    },
  ];
  if (answer.kind === 'file') return Object.fromEntries(answer.mediaTypes.map(file));
  if (answer.kind === 'bare') return { 'application/json': { schema: refer(answer.schema, `${operation}Response`) } };

  const held = envelopeNameOf(refer(answer.schema, `${operation}Result`), answer.type, operation);
  const data = z.object({
    id: z.string(),
    type: z.literal(answer.type),
    attributes: answer.schema,
    links: linksSchema,
  });
  refer(data, `${held}Resource`, `${operation}Resource`);
  if (answer.kind === 'page') {
    const page = z.object({ data: z.array(data), pagination: paginationSchema, links: linksSchema, meta: metaSchema });
    return { 'application/json': { schema: refer(page, `${held}Page`, `${operation}Page`) } };
  }
  const schema = refer(z.object({ data, meta: metaSchema }), `${held}Response`, `${operation}Response`);
  return { 'application/json': { schema }, ...Object.fromEntries((answer.orFile ?? []).map(file)) };
}

/** After what it holds: `Decision` gives `DecisionResponse`. A trial holds a `Decision` too, and goes by its type. */
function envelopeNameOf({ $ref, allOf }: Schema, type: string, operation: string): string {
  const held = ($ref ?? allOf?.[0]?.$ref)?.split('/').at(-1);
  if (held === undefined || held === `${operation}Result`) return operation;
  return held.includes(pascalCase(type)) ? held : pascalCase(type);
}
