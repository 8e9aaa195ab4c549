import MarkdownIt, { type Token } from 'markdown-it';
import { parse } from 'yaml';
import { asCode, asSentence, capitalised, oneLine, withoutShortcodes } from '../text.js';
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
  readonly kind: 'paragraph' | 'item' | 'row' | 'quote' | 'alert';
  readonly lines: readonly string[];
  /** Its text with the address of each link to the web, which a reader may need to follow. */
  readonly withUrls: string;
  /** How many of its section's snippets stand before it. */
  readonly snippetsBefore: number;
  /** How many lists it is in. */
  readonly depth: number;
  /** In a numbered list, its number. */
  readonly number?: string;
  /** It is a row of links, such as those to translations, and says nothing itself. */
  readonly isNavigation: boolean;
}

const LONGEST = 500_000;
const FRONT_MATTER = /^---\n([^]*?)\n(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const LAYOUT_TAG = /^<(!--|\/?(a|b|i|u|br|em|img|sub|sup|kbd|code|span|small|strong|picture|source|video|p|div)\b)/i;
const BLOCK_TAG = /<\/?(?:p|div|center|ul|ol|li|hr|table|thead|tbody|tr|td|th|details|summary|blockquote)\b[^<>]*>/gi;
const ALERT = /^\[!(note|tip|important|warning|caution)\]\s*/i;
const SEPARATOR = /\s[/–—-]\s|[|·•｜]/;

const markdown = new MarkdownIt({ html: true });
const inlineHtml = new MarkdownIt({ html: true }).disable('html_block');

export const textOfBlock = ({ lines }: Pick<Block, 'lines'>): string => oneLine(lines.join(' '));

/** A heading without the emoji or the number that it begins with. */
export const titleOf = ({ heading }: Section): string => heading.replace(/^[^\p{L}]+/u, '');

/** A short Markdown text, such as a description in OpenAPI, as one paragraph. */
export function plainProse(text: string): string {
  if (!/[*_[<#>`\n]/.test(text)) return text;
  const parts = readProse('', `\n${text}`).sections.flatMap(({ heading, blocks, snippets }) => {
    const textBefore = (position: number): string[] =>
      blocks.filter(({ snippetsBefore }) => snippetsBefore === position).map(({ withUrls }) => withUrls);
    const codes = snippets.flatMap(({ code }, position) => [...textBefore(position), asCode(oneLine(code))]);
    return [heading && `${heading}:`, ...codes, ...textBefore(snippets.length)].filter(Boolean);
  });
  return parts
    .map((part, index) => (index === parts.length - 1 || part.endsWith(':') ? part : asSentence(part)))
    .join(' ');
}

export function readProse(path: string, content: string): Prose {
  const whole = content
    .slice(0, LONGEST)
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n');
  const [head = '', yaml = ''] = FRONT_MATTER.exec(whole) ?? [];
  const tokens = markdown.parse(asMarkdown(path, whole.slice(head.length)), {}).flatMap(withoutHtmlBlock);
  const links = tokens.flatMap(({ children }) => children ?? []).flatMap((token) => token.attrGet('href') ?? []);
  return { frontMatter: frontMatterOf(yaml), sections: sectionsOf(tokens), links: links.map(String) };
}

/** Many READMEs centre their title and their opening in HTML. */
function withoutHtmlBlock(token: Token): Token[] {
  if (token.type !== 'html_block') return [token];
  const text = token.content
    .replace(/<!--[^]*?(-->|$)|<(script|style|svg)\b[^]*?(<\/\2>|$)/gi, '')
    .replace(/\s+/g, ' ')
    .replace(/<h([1-6])\b[^<>]*>/gi, (_, level: string) => `\n\n${'#'.repeat(Number(level))} `)
    .replace(/<\/h[1-6]>/gi, '\n\n')
    .replace(BLOCK_TAG, '\n\n')
    .replace(/^ +/gm, '');
  return inlineHtml.parse(text, {});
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
      .replace(/^(\[source.*\]|image::?\S+\[.*\]|(toc|ifdef|ifndef|endif)::.*)$/gm, '')
      .replace(/^----$/gm, '```')
      .replace(/^:([\w-]+): /gm, '$1: ');
  }
  if (!/\.rst$/i.test(path)) return text;
  return text
    .replace(/^([=~^*#-])\1{2,}\n(?=.+\n\1{3,}$)/gm, '')
    .replace(/^([~^*#])\1{2,}$/gm, '---')
    .replace(
      /^\.\. (?:code|code-block|sourcecode)::.*(\n +:.*)*\n\n((?: +.*\n|\n)+)/gm,
      (_, __, code: string) => `\n${code.replace(/^(?= )/gm, '    ')}`,
    )
    .replace(/`([^`<]+?)\s*<([^<>\s]+)>`__?/g, '[$1]($2)')
    .replace(/^(\|[\w -]+\|\s*)+$/gm, '')
    .replace(/^\.\. .*(\n +:.*)*/gm, '')
    .replace(/^:([\w-]+): /gm, '$1: ');
}

function sectionsOf(tokens: readonly Token[]): Section[] {
  let section: Section = { heading: '', level: 0, blocks: [], snippets: [] };
  const sections = [section];
  const open: Token[] = [];
  let cells: string[] = [];
  let alert: Token | undefined;
  for (const [index, token] of tokens.entries()) {
    if (token.nesting === 1) open.push(token);
    if (token.nesting === -1) open.pop();
    const isIn = (...tags: string[]): boolean => open.some(({ tag }) => tags.includes(tag));
    const parent = open.at(-1);
    const place = { snippetsBefore: section.snippets.length, depth: open.filter(({ tag }) => tag === 'li').length };

    if (token.type === 'fence' || token.type === 'code_block') {
      const lead = section.blocks.at(-1);
      const isLead = lead?.snippetsBefore === section.snippets.length && textOfBlock(lead).endsWith(':');
      const language = /^[\w+-]*/.exec(token.info.trim())?.[0] ?? '';
      section.snippets.push({ caption: isLead ? textOfBlock(lead) : '', language, code: token.content.trimEnd() });
    } else if (token.type === 'tr_close') {
      section.blocks.push({
        kind: 'row',
        lines: [cells.join(': ')],
        withUrls: cells.join(': '),
        ...place,
        isNavigation: false,
      });
      cells = [];
    } else if (token.type === 'inline' && parent?.type === 'heading_open') {
      section = { heading: oneLine(plainText(token)), level: Number(parent.tag.slice(1)), blocks: [], snippets: [] };
      sections.push(section);
    } else if (token.type === 'inline' && isIn('tr')) {
      cells.push(plainText(token));
    } else if (token.type === 'inline' && plainText(token) !== '') {
      const quote = open.findLast(({ tag }) => tag === 'blockquote');
      if (quote && ALERT.test(plainText(token))) alert = quote;
      const kind = quote && quote === alert ? 'alert' : isIn('li') ? 'item' : quote ? 'quote' : 'paragraph';
      const named = (text: string): string =>
        text.replace(ALERT, (_, word: string) => `${capitalised(word.toLowerCase())}: `);
      const item = tokens[index - 2];
      section.blocks.push({
        ...{ kind, ...place, isNavigation: isNavigation(token) },
        lines: named(plainText(token)).split('\n'),
        withUrls: oneLine(named(plainText(token, true))),
        ...(item?.type === 'list_item_open' && item.info !== '' && { number: item.info }),
      });
    }
  }
  return sections;
}

function plainText({ children }: Token, withUrls = false): string {
  let url = '';
  const parts = (children ?? []).map((child, index, all) => {
    const { type, content } = child;
    if (type === 'link_open') url = String(child.attrGet('href') ?? '');
    if (type === 'link_close') {
      const label = all[index - 1];
      return withUrls && /^https?:/.test(url) && label?.type !== 'image' && label?.content !== url ? ` (${url})` : '';
    }
    if (type === 'code_inline') return `\`${content}\``;
    if (type === 'softbreak' || type === 'hardbreak') return '\n';
    if (type === 'text') return withoutShortcodes(content);
    if (type === 'html_inline' && /^<br\b/i.test(content)) return ' ';
    return type === 'image' || (type === 'html_inline' && LAYOUT_TAG.test(content)) ? '' : content;
  });
  return parts.join('').trim();
}

function isNavigation(token: Token): boolean {
  let [links, isInLink, unlinked] = [0, false, ''];
  for (const { type, content } of token.children ?? []) {
    const tag = type === 'html_inline' ? content : '';
    if (type === 'link_open' || /^<a\b/i.test(tag)) isInLink = true;
    else if (type === 'link_close' || /^<\/a>/i.test(tag)) isInLink = false;
    else if (type !== 'text' && type !== 'code_inline') continue;
    else if (isInLink) links++;
    else unlinked += content;
  }
  if (links === 0) return false;
  const parts = plainText(token).split(SEPARATOR);
  const isRow = parts.length > 1 && parts.every((part) => part.replace(/.*:/, '').trim().split(/\s+/).length <= 3);
  const namesLanguages = /^\W*((read|available)\b.*\b(in|languages?)|languages?|translations?)\s*:/i.test(unlinked);
  return !/\p{L}/u.test(unlinked) || isRow || namesLanguages;
}

/** The first section with such a heading, together with its subsections. */
export function sectionsUnder({ sections }: Prose, heading: RegExp): Section[] {
  const start = sections.findIndex((section) => heading.test(titleOf(section)));
  const first = sections[start];
  if (!first) return [];
  const end = sections.findIndex(({ level }, index) => index > start && level <= first.level);
  return sections.slice(start, end < 0 ? undefined : end);
}
