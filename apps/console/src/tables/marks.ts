import type { Preview } from '#contracts';
import { isJsonObject, type JsonObject } from '#language';
import type { Tone } from '../ui/badge.js';

export interface Mark {
  readonly label: string;
  readonly tone: Tone;
  readonly message: string;
  readonly column?: number;
}

export interface Marks {
  /** By the row's position. */
  readonly ofRows: ReadonlyMap<number, readonly Mark[]>;
  /** Inputs that no row matches. */
  readonly gaps: readonly JsonObject[];
}

/** Puts a table's diagnostics at their rows. An overlap is reported once, and marked at both. */
export function marksOf(table: string, diagnostics: Preview['diagnostics']): Marks {
  const ofRows = new Map<number, Mark[]>();
  const add = (row: number, mark: Mark): void => void ofRows.set(row, [...(ofRows.get(row) ?? []), mark]);
  const gaps: JsonObject[] = [];
  for (const { code, message, field = '', example } of diagnostics) {
    if (code === 'TABLE_GAP' && example?.table === table && isJsonObject(example.inputs)) gaps.push(example.inputs);
    if (!field.startsWith(`${table}.rows.`)) continue;
    const [row = 0, column] = field.slice(`${table}.rows.`.length).split('.').map(Number);
    if (code === 'TABLE_OVERLAP') {
      const other = Number(/^Rows (\d+) /.exec(message)?.[1]);
      add(row, { label: `Overlaps ${other}`, tone: 'warn', message });
      add(other - 1, { label: `Overlaps ${row + 1}`, tone: 'warn', message });
    } else if (code === 'TABLE_ROW_NEVER_WINS') add(row, { label: 'Never wins', tone: 'warn', message });
    else add(row, { label: 'Error', tone: 'block', message, column });
  }
  return { ofRows, gaps };
}
