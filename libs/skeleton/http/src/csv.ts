import { stringify } from 'csv-stringify/sync';

/** Spreadsheets also run a formula that follows blanks, which the library's own escaping lets through. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/u;

type Batches = AsyncIterable<readonly object[]> | Iterable<readonly object[]>;

/** A header, then the rows. Text stays text in a spreadsheet, however it begins. */
export async function* csvOf(columns: readonly string[], batches: Batches): AsyncIterable<string> {
  const cast = { boolean: String, string: (text: string) => (FORMULA.test(text) ? `'${text}` : text) };
  const options = { cast, record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ } as const;
  yield stringify([columns], options);
  for await (const rows of batches) yield stringify([...rows], { ...options, columns });
}
