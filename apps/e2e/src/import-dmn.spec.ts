import { parseAllDocuments } from 'yaml';
import { folderWith } from './test/model-folder.js';

const folder = folderWith();

const text = (tag, content) => `<${tag}><text>${content.replaceAll('<', '&lt;')}</text></${tag}>`;
const input = (name, type, more = '') =>
  `<input><inputExpression${type ? ` typeRef="${type}"` : ''}><text>${name}</text></inputExpression>${more}</input>`;
const rule = (tests, outputs) =>
  `\n<rule>${tests.map((one) => text('inputEntry', one)).join('')}${outputs.map((one) => text('outputEntry', one)).join('')}</rule>`;
const decision = (name, head, body, type = '') =>
  `\n<decision name="${name}"><variable name="${name}" typeRef="${type}"/><decisionTable ${head}>${body}</decisionTable></decision>`;
const dmn = (...parts) =>
  `<?xml version="1.0"?>\n<definitions xmlns="https://www.omg.org/spec/DMN/20230324/MODEL/">${parts.join('')}</definitions>`;

function imported(content, ...flags) {
  folder.write('x.dmn', content);
  return folder.bylaw(['import', 'x.dmn', ...flags]);
}

test('prints tables with their types, priorities, defaults and text', async () => {
  const items = `<itemDefinition name="tRisk"><typeRef>feel:string</typeRef>${text('allowedValues', '"High", "Low"')}</itemDefinition>`;
  const risk = decision(
    'Risk &amp; more',
    'hitPolicy="OUTPUT ORDER"',
    input('Applicant.Age', 'feel:number', text('inputValues', '[0..120]')) +
      input('Home country') +
      input('since', 'date') +
      `<output>${text('defaultOutputEntry', '"Low"')}</output>` +
      rule(
        ['100,110', 'not("Korea, Republic of","C&#244;te")', ']date("2026-01-01")..date("2026-02-01")['],
        ['"Low"'],
      ) +
      rule(['<18', '"-", "say \\"no\\"", "5"', ''], ['"High"']),
    'tns:tRisk',
  );
  const count = decision(
    'Count',
    'hitPolicy="COLLECT" aggregation="COUNT"',
    `${input('on', 'boolean')}<output/>${rule(['true'], ['.5'])}`,
  );
  const formula = `<decision name="Total">${text('literalExpression', 'a + b')}</decision>`;
  const prefixed = dmn(items, risk, count, formula)
    .replace(/<(\/?)(?=\w)/g, '<$1semantic:')
    .replace('xmlns=', 'xmlns:semantic=');

  const { stdout, stderr } = await imported(prefixed.replace('&lt;18', '<![CDATA[<18]]>'));
  expect(stderr).toContain('"Total" in line 7 is not a decision table');
  expect(parseAllDocuments(stdout).map((document) => document.toJS())).toEqual([
    {
      table: 'Risk & more',
      hit: 'output_order',
      inputs: { 'Applicant.Age': { type: 'decimal', options: '[0..120]' }, 'Home country': 'text', since: 'date' },
      outputs: { result: { type: 'text', priority: ['High', 'Low'], default: 'Low' } },
      rows: [
        ['100, 110', 'not("Korea, Republic of", Côte)', '(2026-01-01..2026-02-01)', 'Low'],
        ['< 18', '"-", "say \\"no\\"", "5"', '-', 'High'],
      ],
    },
    { table: 'Count', hit: 'count', inputs: { on: 'boolean' }, outputs: { result: 'decimal' }, rows: [[true, 0.5]] },
  ]);
});

test('refuses FEEL by name and place, and takes the other tables when they are chosen', async () => {
  const body = `${input('a + b', 'number')}<output name="fee"/>${rule(['< limit'], ['1'])}${rule(['? > 1'], ['a * 2'])}`;
  const file = dmn(decision('Fee', '', body), decision('Plain', '', `${input('a')}<output/>${rule(['1'], ['2'])}`));
  const { code, stdout, stderr } = await imported(file);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/x\.dmn:3:1: .*"Fee", input "a \+ b": The input is a FEEL expression/);
  expect(stderr).toMatch(/x\.dmn:4:1: .*"Fee", rule 1, input "a \+ b": < limit is FEEL/);
  expect(stderr).toMatch(/x\.dmn:5:1: .*"Fee", rule 2, output "fee": a \* 2 is FEEL/);
  expect((await imported(file, '--table', 'Plain')).stdout).toContain('table: Plain');
});

test.each([
  [
    '<!DOCTYPE definitions [<!ENTITY x SYSTEM "other.txt">]><definitions>&x;</definitions>',
    'may not declare a DOCTYPE',
  ],
  ['<definitions><decision></definitions>', 'not well-formed XML'],
  ['<project/>', 'is not DMN'],
])('refuses %s', async (content, why) => {
  expect(await imported(content)).toMatchObject({ code: 2, stderr: expect.stringContaining(why) });
});
