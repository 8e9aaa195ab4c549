import { document, extract, PRD, type Files } from '../../../test/support.js';

const reference = async (files: Files) => (await document({ type: 'API_REFERENCE', files: { ...PRD, ...files } })).text;
const openApi = (body: string) => `openapi: 3.1.0\ninfo: {title: Pets}\n${body}`;
const schemasOf = (schemas: string) =>
  extract({ 'api.yaml': openApi(`components: {schemas: ${schemas}}`) }).apis[0]!.schemas;

describe('one API in two files', () => {
  const swagger = (basePath: string) => ({
    ...{ swagger: '2.0', info: { title: 'Post' }, host: 'post.example', schemes: ['https'], basePath },
    securityDefinitions: { Key: { type: 'apiKey', in: 'header', name: 'X-Key' } },
    security: [{ Key: [] }],
    paths: { '/letters': { get: {} }, '/health': { get: { security: [] } } },
  });
  const [json, other] = [JSON.stringify(swagger('/v1')), JSON.stringify(swagger('/v2'))];

  test('is shown once, with its address and what it asks of callers', async () => {
    const text = await reference({ 'swagger.json': json, 'docs/swagger.yaml': json });
    expect(text.match(/#### GET .*\s+Authentication.*/g)).toEqual([
      '#### GET /letters\n\nAuthentication: `Key`.',
      '#### GET /health\n\nAuthentication: none.',
    ]);
    expect(text).toContain('docs/swagger.yaml and swagger.json. Its paths are relative to `https://post.example/v1`');
    expect(text).toContain('An API key in the header `X-Key`.');
  });

  test('is reported if the two differ, and is not mistaken for the API of another service', async () => {
    expect(await reference({ 'swagger.json': json, 'swagger.yaml': other })).toContain(
      'swagger.yaml differs in details',
    );
    expect(extract({ 'a/swagger.json': json, 'b/swagger.json': other }).apis).toHaveLength(2);
  });
});

test('allOf has the members that it inherits, also from a base that extends it in turn', () => {
  const [, owner, pet] = schemasOf(`{
    Fields: {allOf: [{$ref: '#/components/schemas/Owner'}], properties: {name: {type: string}}},
    Owner: {allOf: [{$ref: '#/components/schemas/Fields'}, {required: [name], properties: {id: {type: integer}}}]},
    Pet: {properties: {owner: {description: Who feeds it, allOf: [{$ref: '#/components/schemas/Owner'}]}}}}`);
  expect(owner).toMatchObject({ type: 'object' });
  expect(owner!.properties.map(({ name, required }) => [name, required]).sort()).toEqual([
    ['id', false],
    ['name', true],
  ]);
  expect(pet!.properties).toMatchObject([{ name: 'owner', type: 'Owner', description: 'Who feeds it' }]);
});

test.each([
  ['{minLength: 1, maxLength: 30, pattern: "^a+$"}', '1 to 30 characters, matches `^a+$`.'],
  ['{minimum: 0, exclusiveMinimum: true, maximum: 9}', 'More than 0, at most 9.'],
  ['{exclusiveMaximum: 5, default: 0}', 'Less than 5, by default `0`.'],
  ['{maxItems: 1, items: {minLength: 2}}', 'At most 1 item, each item: at least 2 characters.'],
  ['{anyOf: [{type: string, maxLength: 255}, {type: "null"}]}', 'At most 255 characters.'],
])('the limits of %s are put into words', (schema, limits) => {
  expect(schemasOf(`{A: {properties: {a: ${schema}}}}`)[0]!.properties[0]!.limits).toBe(limits);
});

test('references are followed through the files of the project, and one that leads nowhere is reported', async () => {
  const text = await reference({
    'api/main.yaml': openApi(`paths: {/pets: {$ref: paths/pets.yaml}, /vets: {$ref: 'https://vets.example/a.yaml'}}`),
    'api/paths/pets.yaml': `post: {requestBody: {content: {application/json: {schema: {$ref: '../types.json#/Pet'}}}}}`,
    'api/types.json': JSON.stringify({
      Pet: { properties: { tag: { $ref: '#/Tag' } } },
      Tag: { type: 'string', maxLength: 8 },
    }),
  });
  expect(text).toMatch(/POST \/pets[^]*"tag": "string"[^]*### Pet[^]*### Tag\n\nType: string\. At most 8 characters\./);
  expect(text).toContain('- api/main.yaml refers to https://vets.example/a.yaml, which was not found in the project.');
});
