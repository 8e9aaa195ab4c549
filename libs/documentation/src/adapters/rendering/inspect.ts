import { invalid } from '#contracts';
import type { Inspection } from '../../application/ports.js';
import { outlineOf, parseMarkdown } from '../../domain/markdown/tree.js';
import { conformanceFaults, type Findings, type Outline } from '../../domain/policies.js';
import { idsIn } from '../../domain/project/source-ids.js';
import { sourceFinder, sourcesNamedIn } from '../../domain/view/traceability.js';
import { unescapeHtml } from './entities.js';

/** Reads a document as its reader would see it, whoever made it. */
export async function inspect({ content, format, rules, sources }: Inspection): Promise<Findings> {
  const outline = await { MARKDOWN: markdownOutline, HTML: htmlOutline, PDF: pdfOutline }[format](content);
  const ids = idsIn(outline.text);
  const find = sources && sourceFinder(sources);
  return {
    conformanceFaults: conformanceFaults(outline, rules),
    linkCount: (sources ? sourcesNamedIn(outline.text, sources) : ids).length,
    dangling: ids.filter((id) => find?.(id).length === 0).map((reference) => ({ reference, from: 'The document' })),
  };
}

const UNSEEN = /<!--[^]*?(-->|$)|<(script|style)\b[^]*?(<\/\2>|$)/gi;

const markdownOutline = (content: string): Outline => outlineOf(parseMarkdown(content.replace(/^<!--[^]*?-->/gm, '')));

export function htmlOutline(content: string): Outline {
  const html = content.replace(UNSEEN, '');
  const textIn = (part: string): string => unescapeHtml(part.replace(/<[^<>]*>/g, ' '));
  const headings = html.split(/<h[1-6]\b[^<>]*>/i).slice(1);
  return { headings: headings.map((rest) => textIn(rest.split(/<\/h[1-6]>/i, 1)[0] ?? '')), text: textIn(html) };
}

interface Bookmark {
  readonly title: string;
  readonly items: readonly Bookmark[];
}

async function pdfOutline(base64: string): Promise<Outline> {
  const { extractText, getDocumentProxy } = await import('unpdf');
  const pdf = await getDocumentProxy(new Uint8Array(Buffer.from(base64, 'base64'))).catch(() => {
    throw invalid('content', 'INVALID_PDF', 'The content is not a PDF in base64.');
  });
  try {
    const text = (await extractText(pdf)).text.join('\n');
    const titlesOf = (bookmarks: readonly Bookmark[] | null): string[] =>
      (bookmarks ?? []).flatMap(({ title, items }) => [title, ...titlesOf(items)]);
    const headings = titlesOf(await pdf.getOutline());
    // Without bookmarks, any line may be a heading.
    return { headings: headings.length > 0 ? headings : text.split('\n'), text };
  } finally {
    await pdf.loadingTask.destroy();
  }
}
