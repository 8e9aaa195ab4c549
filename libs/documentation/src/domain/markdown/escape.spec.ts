import fc from 'fast-check';
import { oneLine } from '../text.js';
import { flowcharts } from '../view/mermaid.js';
import { readDiagram } from './diagram.js';
import { codeBlock, codeSpan, escapeText, proseText } from './escape.js';
import { isElement, parseMarkdown, textOf, type Node } from './tree.js';

const PIECES = [
  ...'\\`*_[]()<>|~$!#-+=:&;"{}% \n\ta1é.',
  '```',
  '---',
  '&amp;',
  '<b>',
  '1. ',
  '](javascript:x)',
  '-->',
];
const awkward = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 10 })
  .map((pieces) => pieces.join(''))
  .filter((text) => oneLine(text) !== '');
const always = (holds: (text: string) => void) => fc.assert(fc.property(awkward, holds), { numRuns: 1500 });

const tagsOf = (nodes: Node[]): string[] =>
  nodes.filter(isElement).flatMap((node) => [node.tag, ...tagsOf(node.children)]);
const read = (markdown: string) => {
  const nodes = parseMarkdown(markdown);
  return { tags: tagsOf(nodes).filter((tag) => tag !== 'code'), text: oneLine(nodes.map(textOf).join('')) };
};
const TABLE = ['table', 'thead', 'tr', 'th'];

test('text stays the same text in a paragraph, a heading, a list and a table', () =>
  always((value) => {
    const [escaped, text] = [escapeText(value), oneLine(value)];
    expect(read(`x\n${escaped}`)).toEqual({ tags: ['p'], text: `x ${text}` });
    expect(read(`## ${escaped}`)).toEqual({ tags: ['h2'], text });
    expect(read(`- ${escaped}`)).toEqual({ tags: ['ul', 'li'], text });
    expect(read(`| ${escaped} |\n| - |`)).toEqual({ tags: TABLE, text });
  }));

test('code stays code, and prose gains no structure but code', () =>
  always((value) => {
    expect(read(`| ${codeSpan(value, true)} |\n| - |`)).toEqual({ tags: TABLE, text: oneLine(value) });
    expect(read(`x ${codeSpan(value, false)}`)).toEqual({ tags: ['p'], text: `x ${oneLine(value)}` });
    expect(read(`> ${codeBlock(value, value)}`).tags).toEqual(['blockquote', 'pre']);
    expect(read(`x\n${proseText(value, false)}`).tags).toEqual(['p']);
  }));

test('a name in a diagram is a label and nothing else', () =>
  always((value) => {
    const [source = ''] = flowcharts([{ from: value, to: 'end', label: value }]);
    const { nodes, edges } = readDiagram(source)!;
    const label = oneLine(value).length > 60 ? expect.any(String) : oneLine(value);
    expect([[...nodes.values()].map((node) => node.label), edges]).toEqual([
      [label, 'end'],
      [{ from: 'n0', to: 'n1', label }],
    ]);
  }));

test('a large graph is cut into diagrams that lose no link', () => {
  const links = Array.from({ length: 100 }, (_, at) => ({ from: `a${at >> 2}`, to: `a${at + 1}`, label: '' }));
  const diagrams = flowcharts(links).map((source) => readDiagram(source)!);
  expect(diagrams.flatMap(({ edges }) => edges)).toHaveLength(100);
  expect(Math.max(...diagrams.map(({ nodes }) => nodes.size))).toBe(12);
});
