import MarkdownIt, { type Token } from 'markdown-it';
import { parse } from 'yaml';
import { oneLine } from '../text.js';
import type { Snippet } from './facts.js';

/** A document that people wrote, as plain text. Of its markup only the backticks around code are kept. */
export interface Prose {
  readonly frontMatter: unknown;
  /** The first holds what stands before any heading. */
  readonly sections: readonly Section[];
  readonly links: readonly string[];
}

export interface Section {
  readonly heading: string;
  readonly level: number;
  readonly blocks: Block[];
  readonly snippets: Snippet[];
}

export interface Block {
  readonly kind: 'paragraph' | 'item' | 'row' | 'quote';
  readonly lines: readonly string[];
  readonly followsCode?: boolean;
}

const LONGEST = 500_000;
const FRONT_MATTER = /^---\n([^]*?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const LAYOUT_TAG = /^<(!--|\/?(a|b|i|p|br|em|img|sub|sup|div|kbd|code|span|strong|picture|source)\b)/i;

const markdown = new MarkdownIt({ html: true });

export const textOfBlock = ({ lines }: Block): string => oneLine(lines.join(' '));

export function readProse(path: string, content: string): Prose {
  const whole = content
    .slice(0, LONGEST)
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n');
  const [head = '', yaml = ''] = FRONT_MATTER.exec(whole) ?? [];
  const tokens = markdown.parse(asMarkdown(path, whole.slice(head.length)), {});
  const links = tokens.flatMap(({ children }) => children ?? []).flatMap((token) => token.attrGet('href') ?? []);
  return { frontMatter: frontMatterOf(yaml), sections: sectionsOf(tokens), links: links.map(String) };
}

function frontMatterOf(yaml: string): unknown {
  try {
    return parse(yaml, { logLevel: 'error' });
  } catch {
    // The body is still worth reading.
    return undefined;
  }
}

/** Enough of reStructuredText and AsciiDoc to find headings, fields and paragraphs. */
function asMarkdown(path: string, text: string): string {
  if (/\.a(scii)?doc$/i.test(path)) {
    return text
      .replace(/^(=+) /gm, (_, marks: string) => `${'#'.repeat(marks.length)} `)
      .replace(/^----$/gm, '```')
      .replace(/^:([\w-]+): /gm, '$1: ');
  }
  if (!/\.rst$/i.test(path)) return text;
  return text
    .replace(/^([=~^*#-])\1{2,}\n(?=.+\n\1{3,}$)/gm, '')
    .replace(/^([~^*#])\1{2,}$/gm, '---')
    .replace(/^\.\. .*(\n +:.*)*/gm, '')
    .replace(/^:([\w-]+): /gm, '$1: ');
}

function sectionsOf(tokens: readonly Token[]): Section[] {
  let section: Section = { heading: '', level: 0, blocks: [], snippets: [] };
  const sections = [section];
  const open: Token[] = [];
  let cells: string[] = [];
  for (const token of tokens) {
    if (token.nesting === 1) open.push(token);
    if (token.nesting === -1) open.pop();
    const isIn = (...tags: string[]): boolean => open.some(({ tag }) => tags.includes(tag));
    const parent = open.at(-1);

    if (token.type === 'fence' || token.type === 'code_block') {
      const lead = section.blocks.at(-1);
      const caption = lead && textOfBlock(lead).endsWith(':') ? textOfBlock(lead) : '';
      const isUsed = section.snippets.some((snippet) => snippet.caption === caption);
      const language = /^[\w+-]*/.exec(token.info.trim())?.[0] ?? '';
      section.snippets.push({ caption: isUsed ? '' : caption, language, code: token.content.trimEnd() });
    } else if (token.type === 'tr_close') {
      section.blocks.push({ kind: 'row', lines: [cells.join(': ')] });
      cells = [];
    } else if (token.type === 'inline' && parent?.type === 'heading_open') {
      section = { heading: oneLine(plainText(token)), level: Number(parent.tag.slice(1)), blocks: [], snippets: [] };
      sections.push(section);
    } else if (token.type === 'inline' && isIn('tr')) {
      cells.push(plainText(token));
    } else if (token.type === 'inline' && plainText(token) !== '') {
      const kind = isIn('li') ? 'item' : isIn('blockquote') ? 'quote' : 'paragraph';
      section.blocks.push({ kind, lines: plainText(token).split('\n'), followsCode: section.snippets.length > 0 });
    }
  }
  return sections;
}

function plainText({ children }: Token): string {
  const parts = (children ?? []).map(({ type, content }) => {
    if (type === 'code_inline') return `\`${content}\``;
    if (type === 'softbreak' || type === 'hardbreak') return '\n';
    return type === 'image' || (type === 'html_inline' && LAYOUT_TAG.test(content)) ? '' : content;
  });
  return parts.join('').trim();
}

/** The first section with such a heading, together with its subsections. */
export function sectionsUnder({ sections }: Prose, heading: RegExp): Section[] {
  const start = sections.findIndex((section) => heading.test(section.heading.replace(/^[^\p{L}]+/u, '')));
  const first = sections[start];
  if (!first) return [];
  const end = sections.findIndex(({ level }, index) => index > start && level <= first.level);
  return sections.slice(start, end < 0 ? undefined : end);
}
