import { buffer } from 'node:stream/consumers';
import { CsvError, parse } from 'csv-parse/sync';
import { relationshipSchema, type Relationship } from '#contracts';
import { faultsIn, utf8Of } from '../shared/data-files.js';
import { readBytes } from '../shared/model-files.js';

export type Format = 'jsonl' | 'csv';

/** Takes the value of a line, or why there is none. */
type Visit = (line: number, value: unknown) => void;

/** Every relationship of a file. One bad line refuses it whole. */
export async function readRelationships(
  path: string,
  format: Format = /\.csv$/i.test(path) ? 'csv' : 'jsonl',
): Promise<Relationship[]> {
  const text = utf8Of(path, path === '-' ? await buffer(process.stdin) : await readBytes(path));
  const relationships: Relationship[] = [];
  const faults: string[] = [];
  (format === 'csv' ? visitCsv : visitJsonLines)(text, (line, value) => {
    if (value instanceof Error) return void faults.push(`${path}:${line}: ${value.message}`);
    const { data, error } = relationshipSchema.safeParse(value);
    if (data) relationships.push(data);
    for (const issue of error?.issues ?? [])
      faults.push(`${path}:${line}: ${[...issue.path, issue.message].join(': ')}`);
  });
  if (faults.length > 0) throw faultsIn(path, faults);
  return relationships;
}

function visitJsonLines(text: string, visit: Visit): void {
  for (const [index, line] of text.split('\n').entries()) {
    if (line.trim() !== '') visit(index + 1, jsonOf(line));
  }
}

function jsonOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return new Error('The line is not JSON.');
  }
}

function visitCsv(text: string, visit: Visit): void {
  try {
    parse<null, Record<string, string>>(text, {
      columns: true,
      // A column that is named twice becomes a list, and is refused, rather than one of the two being lost.
      group_columns_by_name: true,
      skip_empty_lines: true,
      on_record: ({ until, ...link }, { lines }) => {
        visit(lines, { ...link, until: until === '' ? null : until });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    visit(Number(error.lines), error);
  }
}
