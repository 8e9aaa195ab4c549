import GithubSlugger from 'github-slugger';
import MarkdownIt, { type Token } from 'markdown-it';
import type { Outline } from '../policies.js';
import { isSafeUrl } from './escape.js';

/** The form from which HTML and PDF are both made. A string is always plain text. */
export type Node = string | Element;

export interface Element {
  /** An HTML tag that Markdown can stand for. */
  readonly tag: string;
  readonly children: Node[];
  readonly id?: string;
  readonly href?: string;
  readonly language?: string;
  readonly start?: number;
}

const markdown = new MarkdownIt({ html: false });
markdown.validateLink = isSafeUrl;

export function parseMarkdown(text: string): Node[] {
  const slugger = new GithubSlugger();
  return nest(markdown.parse(text, {})).map((node) =>
    isHeading(node) ? { ...node, id: slugger.slug(textOf(node)) } : node,
  );
}

function nest(tokens: readonly Token[]): Node[] {
  const root: Node[] = [];
  const open = [root];
  for (const token of tokens.filter(({ hidden }) => !hidden)) {
    if (token.nesting === -1) open.pop();
    else if (token.nesting === 0) for (const leaf of leavesOf(token)) open.at(-1)?.push(leaf);
    else {
      const [href, start] = [token.attrGet('href'), token.attrGet('start')];
      const children: Node[] = [];
      const attributes = {
        ...(href !== null && { href: String(href) }),
        ...(start !== null && { start: Number(start) }),
      };
      open.at(-1)?.push({ tag: token.tag, children, ...attributes });
      open.push(children);
    }
  }
  return root;
}

function leavesOf({ type, tag, content, info, children }: Token): Node[] {
  switch (type) {
    // An image is shown as its description: a document loads nothing.
    case 'image':
    case 'inline':
      return nest(children ?? []);
    case 'fence':
    case 'code_block':
      return [{ tag: 'pre', language: info.trim(), children: [content.replace(/\n$/, '')] }];
    case 'code_inline':
      return [{ tag, children: [content] }];
    case 'hr':
    case 'hardbreak':
      return [{ tag, children: [] }];
    case 'softbreak':
      return [' '];
    default:
      return content === '' ? [] : [content];
  }
}

export const isElement = (node: Node): node is Element => typeof node !== 'string';
export const isHeading = (node: Node): node is Element => isElement(node) && /^h\d$/.test(node.tag);

const INLINE = new Set(['a', 'code', 'em', 's', 'strong']);
export const isInline = (node: Node): boolean => !isElement(node) || INLINE.has(node.tag);

export function textOf(node: Node): string {
  if (typeof node === 'string') return node;
  return node.children.map((child) => (isInline(child) ? textOf(child) : `${textOf(child)}\n`)).join('');
}

export function outlineOf(nodes: readonly Node[]): Outline {
  return { headings: nodes.filter(isHeading).map(textOf), text: nodes.map(textOf).join('\n') };
}
