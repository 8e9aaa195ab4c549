import type { ReactNode } from 'react';
import { htmlOf } from '../ui/markdown.js';
import paper from './paper.css?inline';

/**
 * With an empty sandbox a document runs no script and has no origin, so it cannot reach the token.
 * It shares the console's content security policy, so it cannot fetch anything either.
 */
export function TextPreview({ format, text }: { format: 'HTML' | 'MARKDOWN'; text: string }): ReactNode {
  const html =
    format === 'HTML'
      ? text
      : `<!doctype html><html lang="en"><title>Preview</title><style>${paper}</style><main>${htmlOf(uncommented(text), { anchors: true })}`;
  // Links within the document stay in the frame. Others ask for a new tab, which the sandbox refuses.
  const anchored = `${html.replace(/(<a\b[^>]* )href="#/g, '$1target="_self" href="about:srcdoc#')}<base target="_blank">`;
  return <iframe className="preview" title="Preview" sandbox="" srcDoc={anchored} />;
}

/** Comments that stand alone hold provenance, which no Markdown viewer shows. */
function uncommented(markdown: string): string {
  return markdown.replace(/^<!--[^]*?-->$/gm, '');
}
