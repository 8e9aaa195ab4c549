import { fenceAfter } from '../../domain/markdown/sections.js';
import { headingKey } from '../../domain/text.js';
import { unescapeHtml } from '../rendering/entities.js';

/** The partials write the first. The second is added to a document that names no source. */
const SUPPLIED = ['Dangling references', 'Not read', 'Sources'];
const VALUE = '\uE000';

interface Heading {
  readonly level: number;
  readonly key: string;
}

/**
 * Whether a template writes a section: `certainly` where a heading spells it out, `perhaps` where a heading holds a
 * value that could make it so.
 */
export function sectionFinder(content: string): (section: string) => 'certainly' | 'perhaps' | 'never' {
  const headings = headingsIn(content);
  return (section) => {
    const key = headingKey(section);
    if (headings.some((heading) => heading.key === key)) return 'certainly';
    const isPossible = SUPPLIED.map(headingKey).includes(key) || headings.some((heading) => mayBecome(heading, key));
    return isPossible ? 'perhaps' : 'never';
  };
}

function mayBecome({ level, key }: Heading, wanted: string): boolean {
  const parts = key.split(VALUE).map((part) => part.trim());
  // A title or a subheading that is only a value, such as a name, is no section.
  if (parts.length === 1 || (level !== 2 && parts.join('') === '')) return false;
  return wanted.startsWith(parts[0] ?? '') && wanted.endsWith(parts.at(-1) ?? '');
}

function headingsIn(content: string): Heading[] {
  const text = content.replace(/\{\{~?\s*(?:[#/^!]|else\b)[^{}]*\}\}/g, '').replace(/\{\{+[^{}]*\}\}+/g, VALUE);
  let fence = '';
  const lines = text.split(/\r?\n/).filter((line) => {
    const wasOpen = fence !== '';
    fence = fenceAfter(line, fence);
    return !wasOpen && fence === '';
  });
  const markdown = lines.flatMap((line, index): [number, string][] => {
    const [, marks, title = ''] = /^\s*(#{1,6})\s(.*)/.exec(line) ?? [];
    if (marks !== undefined) return [[marks.length, title.replace(/\s#+\s*$/, '')]];
    const underline = /^ {0,3}([=-])\1*\s*$/.exec(lines[index + 1] ?? '')?.[1];
    return underline === undefined ? [] : [[underline === '=' ? 1 : 2, line]];
  });
  const html = [...text.matchAll(/<h([1-6])\b[^<>]*>([^]{0,2000}?)<\/h\1>/gi)].map(
    ([, level, title = '']): [number, string] => [Number(level), title.replace(/<[^<>]*>/g, ' ')],
  );
  return [...markdown, ...html].map(([level, title]) => ({
    level,
    key: headingKey(unescapeHtml(title.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1').replace(/[*`\\]/g, ''))),
  }));
}
