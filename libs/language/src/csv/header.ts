import { CsvError, parse } from 'csv-parse/sync';
import { DataFault } from './fault.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** The header is looked for among this many lines, and this much text. */
const MOST_LINES = 50;
export const HEADER_REACH = 2 ** 16;

export const LINE_ENDS = ['\r\n', '\n', '\r'];

export interface Header {
  readonly separator: string;
  readonly line: number;
  /** Where it starts in the text. */
  readonly offset: number;
}

/** What "Unit Price", `unit_price` and `unitPrice` share. A dot stays, since it divides a path. */
export function foldHeading(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}.]|\.\s*$/gu, '');
}

/** The line and the separator that give the most of `names`. What stands above that line is a title. */
export function findHeader(text: string, names: readonly string[], given?: string): Header {
  const sample = text.slice(0, HEADER_REACH);
  if (sample.trim() === '') throw new DataFault('The file is empty.');
  const wanted = new Set(names.map(foldHeading));
  const stated = given ?? /^"?sep=(.)"?[\r\n]/i.exec(sample)?.[1];
  const offsets = [0, ...Array.from(sample.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  let best: Header | undefined;
  let most = 0;
  for (const [index, offset] of offsets.slice(0, MOST_LINES).entries()) {
    const line = sample.slice(offset, offsets[index + 1]);
    const folded = foldHeading(line);
    // A heading in quotes may go on in the next line.
    if (!line.includes('"') && ![...wanted].some((name) => folded.includes(name))) continue;
    for (const separator of stated === undefined ? SEPARATORS : [stated]) {
      const headings = new Set(firstRowOf(sample.slice(offset), separator).map(foldHeading));
      const known = [...headings].filter((heading) => heading !== '' && wanted.has(heading)).length;
      if (known > most) [best, most] = [{ separator, line: index + 1, offset }, known];
    }
  }
  if (best) return best;
  const some = names.slice(0, 6).join(', ') + (names.length > 6 ? ', ...' : '');
  const message = `There is no header: none of the first lines has a heading that is expected (${some}).`;
  throw new DataFault(message, 1, 'separator');
}

function firstRowOf(text: string, delimiter: string): string[] {
  try {
    return parse(text, { delimiter, record_delimiter: LINE_ENDS, relax_quotes: true, to: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}
