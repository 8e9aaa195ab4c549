import GithubSlugger from 'github-slugger';
import { headingKey, withoutRemark } from '../text.js';

/** Stands where the list of sections is to go. No value can hold it, since values lose their control characters. */
export const CONTENTS_MARK = '\u0001';

interface Section {
  /** Its own heading first, if it has one. */
  readonly headings: string[];
  readonly lines: string[];
}

const FENCE = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})/;

/** The fence that is open after this line, given the one that was open before it. */
export function fenceAfter(line: string, open: string): string {
  const marks = FENCE.exec(line)?.[1] ?? '';
  if (open === '') return marks;
  return marks.startsWith(open) && line.trim() === marks ? '' : open;
}

/** Splits at second-level headings, and drops the spare blank lines that templates leave. */
function split(markdown: string): Section[] {
  let section: Section = { headings: [], lines: [] };
  const sections = [section];
  let fence = '';
  for (const line of markdown.split(/\r?\n/)) {
    const [, marks, heading] = (fence === '' && /^(#{1,6}) (.*)/.exec(line)) || [];
    if (marks === '##') sections.push((section = { headings: [], lines: [] }));
    if (heading !== undefined) section.headings.push(heading.trim());
    if (fence !== '' || line.trim() !== '') section.lines.push(line);
    else if (section.lines.at(-1)) section.lines.push('');
    fence = fenceAfter(line, fence);
  }
  return sections;
}

export interface Arrangement {
  readonly chosen: readonly string[] | undefined;
  readonly required: readonly string[];
  readonly withContents: boolean;
}

export function arrange(markdown: string, { chosen, required, withContents }: Arrangement): string {
  const [wanted, needed] = [new Set(chosen?.map(headingKey)), new Set(required.map(headingKey))];
  const sections = split(markdown).filter(
    ({ headings }, index) =>
      index === 0 ||
      chosen === undefined ||
      wanted.has(headingKey(headings[0] ?? '')) ||
      wanted.has(headingKey(withoutRemark(headings[0] ?? ''))) ||
      headings.some((heading) => needed.has(headingKey(heading))),
  );
  const slugger = new GithubSlugger();
  const links = sections.flatMap(({ headings }, index) => {
    const [slug] = headings.map((heading) => slugger.slug(heading));
    return index === 0 ? [] : `[${headings[0] ?? ''}](#${slug ?? ''})`;
  });
  const contents = (_: string, gap: string): string => (withContents ? links.join(' · ') + gap : '');
  const text = sections.flatMap(({ lines }) => lines).join('\n');
  return `${text.replace(new RegExp(`${CONTENTS_MARK}(\\n*)`, 'g'), contents).trimEnd()}\n`;
}
