import type { Token } from 'markdown-it';

/** What a reader of the Markdown sees, a line for each block. The parser is loaded by the first use. */
export async function plainTextOf(markdown: string): Promise<string> {
  const { default: MarkdownIt } = await import('markdown-it');
  return new MarkdownIt({ html: false }).parse(markdown, {}).map(textOf).filter(Boolean).join('\n').trim();
}

function textOf({ type, children, content }: Token): string {
  if (children) return children.map(textOf).join('');
  return type === 'softbreak' || type === 'hardbreak' ? ' ' : content;
}
