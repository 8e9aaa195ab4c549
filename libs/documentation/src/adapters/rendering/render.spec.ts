import { exampleFile } from '#testing';
import { document, extract, PRD } from '../../test/support.js';
import { checkTemplate } from '../templates/check.js';
import { builtInTemplates } from '../templates/built-in.js';

const model = exampleFile('purchasing.yaml');
const HOSTILE = '<script>x()</script> [a](javascript:x) | *b* {{c}}';
const custom = (content: string, more: object = {}) => document({ template: { content }, ...more });

describe('the built-in templates', () => {
  test('pass the checks of a custom one', () => {
    expect(builtInTemplates().flatMap(checkTemplate)).toEqual([]);
  });

  test('put every rule and control into words, and show what dangles', async () => {
    const { text, danglingReferences } = await document({ model, files: { 'ADR-1.md': '# Queues' } });
    for (const words of [
      'When a record moves from draft to submitted: if total is more than 10000, 2 people with the role manager must approve it within 7 days.',
      'Nobody can override it.',
      '`total` can be changed only in the state draft.',
      '`bank_account` is shown only to the role finance',
      'An order placed with a vendor.',
      '| PRD-001 | purchase_order |',
    ]) {
      expect(text).toContain(words);
    }
    expect(danglingReferences).toEqual([{ reference: 'PRD-001', from: 'purchase_order' }]);
  });

  test('leave out a column of the traceability table that is empty in every row', async () => {
    expect((await document({})).text).toContain('| Source | Title and file |\n| --- | --- |\n| **PRD-001** |');
    const { text } = await document({ model, files: { ...PRD, 'ADR-1.md': '# Queues' } });
    expect(text).toContain('| Source | Title and file | In the model |\n| --- | --- | --- |\n');
    expect(text).toMatch(/^\| \*\*ADR-1\*\* \|[^|]+\| +\|\n\| \*\*PRD-001\*\* \|[^|]+\| `purchase_order`[^|]*\|$/m);
  });

  test('put the steps of an approval in order, and say what it ignores', async () => {
    const approval = { steps: [{ roles: ['manager'], count: 2 }, { roles: ['cfo'] }], ignore: ['stamp'] };
    const rules = [{ id: 'tiers', scope: 'action', trigger: 'before_commit', outcome: 'require_approval', approval }];
    const { text } = await document({ model: JSON.stringify({ entity: 'bill', fields: {}, governance: { rules } }) });
    expect(text).toContain(
      'first 2 people with the role manager, then 1 person with the role cfo, must approve it within 7 days. ' +
        'Nobody may approve at more than one step. The approval still holds if stamp changes.',
    );
  });

  test.each([
    [{ diagrams: false }, 'MARKDOWN', '```mermaid'],
    [{ diagrams: false }, 'HTML', '<svg'],
    [{ examples: false }, 'MARKDOWN', '"action": "create"'],
    [{ sections: ['rules'] }, 'HTML', '<h2 id="entities">'],
    [{ theme: 'dark' }, 'HTML', '--paper: #ffffff'],
  ] as const)('%j in %s takes away %s', async (options, format, mark) => {
    expect((await document({ model, format })).text).toContain(mark);
    const { text } = await document({ model, format, options });
    expect(text).not.toContain(mark);
    expect(text).toMatch(/Overview[^]*po-large-order[^]*Traceability/);
  });

  test("HTML draws every diagram, loads nothing, and keeps users' text as text", async () => {
    const quoted = JSON.stringify(HOSTILE);
    const { text } = await document({
      format: 'HTML',
      files: { ...PRD, 'package.json': JSON.stringify({ name: HOSTILE }) },
      model: `{entity: ${quoted}, description: ${quoted}, fields: {__proto__: text, s: workflow_state}, workflow: {initial: ${quoted}, transitions: {${quoted}: [constructor]}}}`,
    });
    expect(text.match(/<svg/g)).toHaveLength(2);
    expect(text).toContain('<p>&lt;script&gt;x()&lt;/script&gt; [a](javascript:x) | *b* {{c}}</p>');
    expect(text).toContain('<code>__proto__</code>');
    expect(text).not.toMatch(/<script|<em>|<link|<img|href="[^#]|mermaid/);
  });

  test('a name in a command is one word of it', async () => {
    const files = {
      ...PRD,
      'package.json': JSON.stringify({ scripts: { 'a; b': 'x' } }),
      'Cargo.toml': '[[bin]]\nname = "tool"',
      'my stack/compose.yaml': 'services: {db: {image: postgres}}',
    };
    const { text } = await document({ type: 'README', files });
    expect(text).toContain("`npm run 'a; b'`");
    expect(text).toContain("`docker compose -f 'my stack/compose.yaml' up`");
    expect(text).toContain('| `cargo run --bin tool` | `tool` |');
  });

  test('a document depends on what it shows, and not on the order of the files', async () => {
    const files = { ...PRD, 'ADR-1.md': '# Queues' };
    const commits = [{ hash: 'a1', date: '2026-01-01', message: 'Start' }];
    const hashes = async (type: 'README' | 'CHANGELOG') => [
      (await document({ type, files })).contentHash,
      (await document({ type, files: Object.fromEntries(Object.entries(files).reverse()), commits })).contentHash,
    ];
    expect(new Set(await hashes('README')).size).toBe(1);
    expect(new Set(await hashes('CHANGELOG')).size).toBe(2);
  });
});

describe('the model in a document', () => {
  const more = `${model}\n---\nentity: parcel`;

  test.each(['README', 'API_REFERENCE', 'ARCHITECTURE'] as const)('%s says whose it is', async (type) => {
    expect((await document({ type, model })).text).toMatch(/^## .*model of the Bylaw server/m);
    const { text } = await document({ type, model: more, concepts: ['purchase_order', 'invoice'] });
    expect(text).toMatch(/not in the model: `invoice`[^]*vendor/);
    expect(text).not.toMatch(/parcel|Bylaw server/);
  });

  test('has its tables, whose cells stay text', async () => {
    const table = `table: limits
inputs: { grade: integer, region: text }
outputs: { limit: { type: decimal, default: 0 } }
rows: [['[1..5)', 'a|b', 100], [null, [EU, UK], 0]]`;
    const { text } = await document({ type: 'ARCHITECTURE', model: table });
    expect(text).toContain('Only one row may match. Where no row matches, `limit` is `0`.');
    expect(text).toContain('| 1 | \\[1..5) | a\\|b | 100 |\n| 2 | \\- | EU, UK | 0 |');
  });

  test('is the same while other concepts change', async () => {
    const concepts = ['vendor'];
    const [before, after] = [await document({ model, concepts }), await document({ model: more, concepts })];
    expect(after.text).toBe(before.text);
    expect(before.text).not.toMatch(/purchase_order|version 2/i);
  });

  test('can be chosen by its plain heading', async () => {
    const { text } = await document({ type: 'README', model, options: { sections: ['Business model'] } });
    expect(text).toContain('| `vendor` |');
  });
});

test('a message that many commits have stands once', async () => {
  const messages = [...Array(12).fill(':memo: Update notes'), 'Mend it (#2)', 'Mend it (#1)'];
  const commits = messages.map((message, at) => ({
    hash: `h${at}`,
    date: '2026-01-01',
    message,
    tags: at % 5 ? [] : [`v1.${at}`],
  }));
  const { text } = await document({ type: 'CHANGELOG', commits });
  expect(text.match(/^- (Update|Mend).*/gm)).toEqual([
    '- Mend it (#2) (2 commits, the last `h12`, 2026-01-01)',
    '- Update notes (12 commits, from 2026-01-01 to 2026-01-01)',
  ]);
});

test('facts that release 0.1.0 stored still make documents', async () => {
  const property = { name: 'id', type: 'integer', required: true, description: 'Its number' };
  const facts = JSON.stringify({
    ...{ name: 'shop', manifests: [], connections: [], commits: [], sources: extract(PRD).sources },
    readme: {
      title: '',
      introduction: [],
      install: [],
      examples: [],
      run: [{ caption: '', language: '', code: 'go' }],
    },
    components: [
      { name: 'db', kind: 'Compose service', description: '', image: 'pg', ports: [], path: 'compose.yaml' },
    ],
    apis: [
      {
        path: 'a.json',
        title: 'A',
        servers: [],
        operations: [],
        schemas: [{ name: 'S', type: 'object', properties: [property] }],
      },
    ],
  });
  expect((await document({ type: 'README', facts })).text).toMatch(/```\ngo\n```[^]*`docker compose up`/);
  expect((await document({ type: 'API_REFERENCE', facts })).text).toContain('| `id` | integer | yes | Its number |');
  expect((await document({ model, facts })).text).toContain('purchase_order');
});

describe('a custom template', () => {
  const files = { ...PRD, 'package.json': JSON.stringify({ name: 'javascript:x()', description: HOSTILE }) };

  test.each([
    ['a\n{{#if project}}\nb\n', /Line 2: \{\{#if\}\} is never closed/],
    ['a\n\n{{#each x}}{{/if}}', /Line 3: each doesn't match if/],
    ['a\n{{x y=}}', /Line 2: Unexpected text/],
    ['\n{{log 1}}', /Line 2: There is no helper "log"/],
    ['{{#lookup project "name"}}{{/lookup}}', /Line 1: There is no block "lookup"/],
    ['{{> ../../etc/passwd}}', /no such partial/],
    ['{{#*inline "a"}}{{> a}}{{/inline}}', /not supported/],
  ])('%j is refused', (content, message) => {
    expect(() => checkTemplate({ ...builtInTemplates()[0]!, content })).toThrow(message);
  });

  test('is warned of unknown names, and of a section that only a value could write', () => {
    const content = '## Overview\n{{projet.name}}{{#each sources}}\n## {{id}}{{/each}}';
    expect(checkTemplate({ ...builtInTemplates()[0]!, content })).toEqual([
      expect.stringMatching(/^Line 2: "projet"/),
      expect.stringMatching(/"Traceability"/),
    ]);
  });

  test.each(['Traceability', '```\n## Traceability\n```', '{{#each sources}}\n### {{id}}\n{{/each}}'])(
    'is refused if all it has for a required section is %j',
    (rest) => {
      const content = `# {{project.name}}\n\nOverview\n--------\n\n${rest}`;
      expect(() => checkTemplate({ ...builtInTemplates()[0]!, content })).toThrow(
        /valid\. POL-DOC-002: No heading writes the required section "Traceability"/,
      );
    },
  );

  test('is warned when its HTML will be read as Markdown', () => {
    const template = { ...builtInTemplates()[0]!, content: '<h2>Overview</h2><h2>Traceability</h2>' };
    expect(checkTemplate(template)).toEqual([expect.stringContaining('support HTML alone')]);
    expect(checkTemplate({ ...template, supportedFormats: ['HTML'] })).toEqual([]);
  });

  test('reaches no prototype, and gets its sources listed', async () => {
    const { text, traceabilityLinks } = await custom(
      'A{{constructor.name}}{{project.__proto__}}{{lookup project.name "constructor"}}{{#with (code "x")}}{{write}}{{/with}}{{toString}}B',
    );
    expect(text).toMatch(/\nAB\n\n## Sources\n[^]*- PRD-001: Orders/);
    expect(traceabilityLinks).toEqual([
      { id: 'PRD-001', kind: 'PRD', path: 'docs/PRD-001-orders.md', title: 'Orders' },
    ]);
  });

  test('escapes a value for the place where it stands', async () => {
    const content =
      '{{{project.description}}} [a]({{project.name}}) [b]({{prose project.name}}) `{{project.description}}`';
    const { text } = await custom(content, { files });
    expect(text).toContain(
      `&lt;script>x()&lt;/script> \\[a\\](javascript:x) \\| \\*b\\* {{c}} [a](#) [b](#) \`<script>`,
    );
  });

  test('has its own Mermaid drawn, or else shown as it is', async () => {
    const content = '```mermaid\ngraph TD\nA["{{project.description}}"] --> B -->|x| C\n```\n\n```mermaid\npie\n```';
    expect((await custom(content, { files, format: 'HTML' })).text).toMatch(/<svg[^]*&lt;script&gt;[^]*<pre>pie/);
  });

  test('may be HTML', async () => {
    const content =
      '<h1>{{{project.description}}}</h1><a href="{{project.name}}">{{code project.name}}</a>{{> sources}}';
    const template = { content, supportedFormats: ['HTML'] as const };
    const { text } = await document({ files, format: 'HTML', template });
    expect(text).toMatch(/<h1>&lt;script&gt;.*<a href="#"><code>javascript:x\(\)<\/code><\/a>[^]*<li>PRD-001/);
  });

  test.each([
    [{ requiredSections: ['Costs'] }, 'The required section "Costs" is missing.'],
    [{ requiredSections: [], requiredFields: ['project.version'] }, 'The required field project.version is empty.'],
    [{ requiredSections: [], forbiddenText: ['TODO'] }, 'The forbidden text "TODO" appears.'],
  ])('must conform to %j', async (schema, fault) => {
    const template = { content: '```\n## Costs\n```\nTODO', schema };
    await expect(document({ template })).rejects.toMatchObject({
      code: 'POL-DOC-002',
      message: `POL-DOC-002: ${fault}`,
    });
  });

  test('is held to its schema as a reader sees its HTML', async () => {
    const template = {
      content: '<h2>R&eacute;sum&#xE9;</h2>{{project.description}}',
      supportedFormats: ['HTML'] as const,
      schema: { requiredSections: ['Résumé'], forbiddenText: ["don't ship=1"] },
    };
    const files = { ...PRD, 'package.json': JSON.stringify({ description: "don't ship=1" }) };
    await expect(document({ files, format: 'HTML', template })).rejects.toThrow(
      `POL-DOC-002: The forbidden text "don't ship=1" appears.`,
    );
  });

  test('may not write without bound', async () => {
    const content = `${'{{#each @root.options}}'.repeat(12)}${'x'.repeat(1000)}${'{{/each}}'.repeat(12)}`;
    await expect(custom(content)).rejects.toMatchObject({ code: 'OUTPUT_LIMIT' });
  });
});
