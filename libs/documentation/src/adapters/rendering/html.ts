import { readFileSync } from 'node:fs';
import { isHeading, isInline, textOf, type Element, type Node } from '../../domain/markdown/tree.js';
import type { Draw } from './draw.js';
import { escapeHtml } from './entities.js';
import type { Page } from './page.js';

/** Beyond this many headings, the contents list the main sections alone. */
const MOST_CONTENTS = 150;

export function htmlOf(nodes: readonly Node[], draw: Draw): string {
  return nodes.map((node) => (typeof node === 'string' ? escapeHtml(node) : elementHtml(node, draw))).join('');
}

function elementHtml(element: Element, draw: Draw): string {
  const { tag, children, id, href, start, language } = element;
  if (tag === 'hr' || tag === 'br') return `<${tag}>\n`;
  const drawing = language === 'mermaid' ? draw(textOf(element)) : undefined;
  if (drawing) return `<figure role="img" aria-label="${escapeHtml(drawing.description)}">${drawing.svg}</figure>\n`;

  const attributes = Object.entries({ id, href, start })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeHtml(String(value))}"`);
  const html = `<${tag}${attributes.join('')}>${htmlOf(children, draw)}</${tag}>`;
  if (tag === 'table') return `<div class="table">${html}</div>\n`;
  return isInline(element) || tag === 'td' || tag === 'th' ? html : `${html}\n`;
}

function contentsOf(nodes: readonly Node[]): string {
  const headings = nodes.filter(isHeading).filter(({ tag }) => tag === 'h2' || tag === 'h3');
  const entries = headings
    .filter(({ tag }) => tag === 'h2' || headings.length <= MOST_CONTENTS)
    .map(
      (heading) =>
        `<a class="${heading.tag}" href="#${escapeHtml(heading.id ?? '')}">${escapeHtml(textOf(heading))}</a>`,
    );
  return `<nav aria-label="Contents">\n${entries.join('\n')}\n</nav>`;
}

/** One file that needs no other: no script, no font, no image, and a policy that says so. */
export function htmlPage({ title, nodes, palette, draw, mark, provenance }: Page): string {
  const colours = Object.entries(palette).map(([name, colour]) => `--${name}: ${colour};`);
  return `<!doctype html>
${mark}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>
:root { ${colours.join(' ')} }
${readFileSync(new URL('page.css', import.meta.url), 'utf8')}</style>
</head>
<body>
${contentsOf(nodes)}
<main>
${htmlOf(nodes, draw)}<footer>${escapeHtml(provenance)}</footer>
</main>
</body>
</html>
`;
}
