import { z } from 'zod';
import {
  errorBodySchema,
  linksSchema,
  metaSchema,
  paginationSchema,
  requiresKey,
  takesKey,
  type Answer,
  type Route,
} from '#contracts';
import { jsonSchema, type Schema } from './json-schema.js';

const DESCRIPTION = `One versioned source of truth for business vocabulary and rules.
Get a token with \`bylaw token\`, and enter it under Authorize.`;

/** The OpenAPI 3.0 document of the public routes, from the same schemas that validate their requests. */
export function openApiDocument(routes: Readonly<Record<string, Route>>): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [operationId, route] of Object.entries(routes)) {
    if (route.access === 'peer') continue;
    (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method.toLowerCase()] = operation(operationId, route);
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Bylaw', version: '1', description: DESCRIPTION },
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      schemas: { Error: jsonSchema(errorBodySchema, 'output') },
    },
  };
}

function operation(operationId: string, route: Route): object {
  const { summary, access, answer, statuses = [200] } = route;
  const roles = typeof access === 'string' ? undefined : `Needs the role \`${access.join('` or `')}\`.`;
  const uploads = route.body ? { 'application/json': route.body } : route.upload;
  const failure = { content: { 'application/json': { schema: { $ref: '#/components/schemas/Error' } } } };
  return {
    operationId,
    summary,
    description: [route.description, roles].filter(Boolean).join('\n\n') || undefined,
    tags: [route.path === '/' ? 'console' : route.path.replace(/^\/(api\/v1\/)?/, '').split('/', 1)[0]],
    security: access === 'open' ? [] : [{ bearer: [] }],
    parameters: [...parameters(route.params, 'path'), ...parameters(route.query, 'query'), ...headers(route)],
    requestBody: uploads && { required: true, content: content(uploads, 'input') },
    responses: Object.fromEntries<object>([
      ...statuses.map((status) => [status, { description: 'Success', content: answerContent(answer) }] as const),
      ...failuresOf(route).map(([status, description]) => [status, { description, ...failure }] as const),
    ]),
  };
}

function failuresOf({ access, method, params, body, upload }: Route): (readonly [string, string])[] {
  if (access === 'open') return [['default', 'An error']];
  const possible = [
    ['400', 'The request is not valid', true],
    ['401', 'The token is missing or refused', true],
    ['403', 'The caller may not do this', access !== 'token' || method !== 'GET'],
    ['404', 'There is no such thing', params !== undefined || method !== 'GET'],
    ['409', 'It conflicts with the model, its version, or an earlier use of the key', method !== 'GET'],
    ['413', 'The body is past its limit', body !== undefined || upload !== undefined],
    ['429', 'Too many requests', true],
    ['default', 'Another error', true],
  ] as const;
  return possible.filter(([, , applies]) => applies).map(([status, description]) => [status, description]);
}

function parameters(schema: z.ZodType | undefined, place: 'path' | 'query'): object[] {
  const { properties = {}, required = [] } = schema ? jsonSchema(schema, 'input') : {};
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...rest }: Schema = typeof property === 'object' ? property : {};
    const isRequired = place === 'path' || (required.includes(name) && rest.default === undefined);
    return { name, in: place, required: isRequired, description, schema: rest };
  });
}

function headers(route: Route): object[] {
  const header = (name: string, required: boolean, description: string): object => ({
    name,
    in: 'header',
    required,
    description,
    schema: { type: 'string' },
  });
  const requestId = header('X-Request-Id', false, 'Comes back in the answer and stands in the logs.');
  if (!takesKey(route)) return [requestId];
  return [
    header('X-Idempotency-Key', requiresKey(route), 'A retry with the same key gets the first answer.'),
    requestId,
  ];
}

function answerContent(answer: Answer): object | undefined {
  if (answer.kind === 'nothing') return undefined;
  if (answer.kind === 'file') return fileContent(answer.mediaTypes);
  const files = answer.kind === 'resource' ? answer.orFile : undefined;
  return { ...content({ 'application/json': bodySchemaOf(answer) }, 'output'), ...fileContent(files ?? []) };
}

function fileContent(mediaTypes: readonly string[]): object {
  return Object.fromEntries(mediaTypes.map((type) => [type, { schema: { type: 'string', format: 'binary' } }]));
}

/** The whole JSON body of an answer, envelope included. */
function bodySchemaOf(answer: Extract<Answer, { schema: unknown }>): z.ZodType {
  if (answer.kind === 'bare') return answer.schema;
  const data = z.object({
    id: z.string(),
    type: z.literal(answer.type),
    attributes: answer.schema,
    links: linksSchema,
  });
  return answer.kind === 'resource'
    ? z.object({ data, meta: metaSchema })
    : z.object({ data: z.array(data), pagination: paginationSchema, links: linksSchema, meta: metaSchema });
}

function content(schemas: Readonly<Record<string, z.ZodType>>, io: 'input' | 'output'): object {
  return Object.fromEntries(
    Object.entries(schemas).map(([type, schema]) => [type, { schema: jsonSchema(schema, io) }]),
  );
}
