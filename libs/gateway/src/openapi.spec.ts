import { z } from 'zod';
import { routes } from '#contracts';
import { openApiDocument } from './openapi.js';

const documentOf = (given) => JSON.parse(JSON.stringify(openApiDocument(given)));
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const { paths, components } = documentOf(routes);

test('no operation holds an object of its own, and no name is a mere number', () => {
  expect(JSON.stringify(paths)).not.toContain('"type":"object"');
  // Export the schema from the contracts under a name of its own.
  expect(Object.keys(components.schemas).filter((name) => /\D\d$/.test(name))).toEqual([]);
});

test('a decision has the names that generated clients are written against', () => {
  const { requestBody, responses } = paths['/api/v1/decisions'].post;
  expect(requestBody.content['application/json'].schema).toEqual(ref('DecisionRequest'));
  expect(responses[200].content['application/json'].schema).toEqual(ref('DecisionResponse'));
  expect(responses[400].content['application/json'].schema).toEqual(ref('Error'));
  expect(components.schemas).toMatchObject({
    DecisionResource: { properties: { attributes: ref('Decision') } },
    Decision: { properties: { outcome: ref('DecisionOutcome'), findings: { items: ref('Finding') } } },
    DecisionRequest: { properties: { override: { allOf: [ref('DecisionRequestOverride')], nullable: true } } },
    DecideBatchRequest: { properties: { decisions: { items: ref('DecisionRequest') } } },
  });
});

test('a new route needs to name nothing', () => {
  const body = z.object({ lines: z.array(z.object({ unit: z.enum(['kg', 'm']) })) });
  const { schemas } = documentOf({ weigh: { ...routes.decide, body } }).components;
  expect(schemas.WeighRequest.properties.lines.items).toEqual(ref('WeighRequestLinesItem'));
  expect(schemas.WeighRequestLinesItemUnit.enum).toEqual(['kg', 'm']);
});

test('statuses and bodies are declared as they are answered', () => {
  const statusesOf = (path: string, method: string) => Object.keys(paths[path][method].responses);
  expect(statusesOf('/api/v1/templates', 'post')).toEqual(expect.arrayContaining(['415', '422']));
  expect(statusesOf('/api/v1/decisions', 'post').filter((status) => /415|422/.test(status))).toEqual(['415']);
  expect(statusesOf('/api/v1/decisions', 'get')).not.toContain('415');
  expect(paths['/api/v1/versions/latest/bundle'].get.responses[304]).not.toHaveProperty('content');
  expect(paths['/health/ready'].get.responses[503].content['application/json'].schema).toEqual(ref('Health'));
  expect(paths['/asyncapi.json'].get.responses[200].content['application/json'].schema).toEqual(ref('JsonObject'));
});
