import { document, extract, PRD, type Files } from '../../../test/support.js';

const nodes = ['till', 'books'].map((id) => ({ 'unique-id': id, 'node-type': 'service', name: id.toUpperCase() }));
const calm = (more: object, files: Files = {}) => ({ ...files, 'calm/shop.json': JSON.stringify({ nodes, ...more }) });
const connects = { connects: { source: { node: 'till' }, destination: { node: 'books' } } };

test.each([
  { 'relationship-type': connects },
  { 'relationship-type': 'connects', ...connects },
  { 'relationship-type': 'connects', parties: { source: 'till', destination: 'books' } },
  { 'relationship-type': 'connects', parties: ['till', 'books'] },
  { 'relationship-type': 'connects', source: 'till', target: 'books' },
  { 'relationship-type': 'interacts', parties: { actor: 'till', nodes: ['books'] } },
  { 'relationship-type': 'deployed-in', parties: { container: 'books', nodes: ['till'] } },
])('the relationship %j is read', (relationship) => {
  expect(extract(calm({ relationships: [relationship] }))).toMatchObject({
    connections: [{ from: 'TILL', to: 'BOOKS' }],
    omissions: [],
  });
});

test('what cannot be read is said in the document', async () => {
  const files = calm({
    $schema: 'https://calm.finos.org/release/2.0/meta/calm.json',
    relationships: [{ 'unique-id': 'r', 'relationship-type': 'connects' }],
    flows: ['https://example.com/gone.json'],
  });
  expect((await document({ files: { ...PRD, ...files } })).text).toMatch(
    /### Not read\n\n.*follows CALM 2\.0.*\n.*"r" does not name both of its ends.*\n.*gone\.json is not in the project/,
  );
});

test('the steps of a flow are in their order and direction', () => {
  const transitions = [
    { 'relationship-unique-id': 'r', 'sequence-number': 2, summary: 'Confirm', direction: 'destination-to-source' },
    { 'relationship-unique-id': 'r', 'sequence-number': 1, description: 'Write' },
  ];
  const relationships = [{ 'unique-id': 'r', 'relationship-type': connects }];
  expect(extract(calm({ relationships, flows: [{ name: 'Pay', transitions }] })).systemFlows[0]!.steps).toEqual([
    { number: 1, from: 'TILL', to: 'BOOKS', description: 'Write' },
    { number: 2, from: 'BOOKS', to: 'TILL', description: 'Confirm' },
  ]);
});

describe('the status of a control', () => {
  const config = { 'control-id': 'c1', name: 'TLS', description: 'In transit', protocol: 'HTTPS' };
  const files = {
    'calm/controls/tls.json': JSON.stringify({
      allOf: [{ $ref: 'https://calm.finos.org/release/1.0/meta/control-requirement.json' }],
      properties: { protocol: { enum: ['HTTPS'] } },
    }),
    'calm/controls/foreign.json': JSON.stringify({ $ref: 'https://example.com/base.json' }),
    'calm/config.json': JSON.stringify(config),
  };
  const url = 'controls/tls.json';

  test.each([
    [[{ 'requirement-url': url, config }], 'Compliant', 'meets calm/controls/tls.json'],
    [
      [{ 'control-requirement-url': `https://example.com/${url}`, 'control-config-url': 'config.json' }],
      'Compliant',
      'calm/config.json meets',
    ],
    [
      [
        { 'requirement-url': url, config },
        { 'requirement-url': url, config: { ...config, protocol: 'FTP' } },
      ],
      'Not compliant',
      'protocol does not match',
    ],
    [[{ 'requirement-url': url, config: { protocol: 'HTTPS' } }], 'Not compliant', '"control-id"'],
    [[{ 'requirement-url': url }], 'Not configured', 'No configuration'],
    [[{ 'requirement-url': 'https://example.com/other.json', config }], 'Not checked', 'was not found'],
    [[{ 'requirement-url': 'controls/foreign.json', config }], 'Not checked', 'could not be applied'],
    [[{ 'requirement-url': 'config.json', config }], 'Not checked', 'not a JSON Schema'],
    [[], 'Not checked', 'no requirement'],
  ])('%j is %s', (requirements, status, reason) => {
    const [control] = extract(calm({ controls: { tls: { requirements } } }, files)).controls;
    expect([control!.status, control!.reasons.join()]).toEqual([status, expect.stringContaining(reason)]);
  });
});
