import specs from '@asyncapi/specs';
import { Ajv } from 'ajv';
import { events } from '#contracts';
import { asyncApiDocument } from './asyncapi.js';

const document = JSON.parse(JSON.stringify(asyncApiDocument(events)));
const follow = ({ $ref }) =>
  $ref
    .split('/')
    .slice(1)
    .reduce((node, key) => node[key], document);

test("the document meets AsyncAPI's own schema", () => {
  // The schema brings its own copy of the meta-schema.
  const ajv = new Ajv({ strict: false, meta: false, validateSchema: false, validateFormats: false });
  const validate = ajv.compile(specs.schemas['3.0.0']);
  expect(validate(document) || validate.errors).toBe(true);
  expect(validate({ ...document, operations: { one: { action: 'publish' } } })).toBe(false);
});

test.each(Object.entries(events))(
  '%s is sent on the topic of its type, with a schema that stands alone',
  (name, kind) => {
    const channel = follow(document.operations[name].channel);
    const { schema } = follow(channel.messages[name]).payload;
    expect(channel.address).toBe(kind.type);
    const validate = new Ajv({ validateFormats: false, allowUnionTypes: true }).compile(schema);
    expect(validate({ specversion: '1.0', id: '1', type: kind.type, source: kind.source, data: {} })).toBe(false);
    expect(validate.errors).toMatchObject([{ instancePath: '/data', keyword: 'required' }]);
  },
);
