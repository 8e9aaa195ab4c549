import type { LocalResult } from '#evaluator/judging';
import { counted, rowsHitBy, type Json, type Program } from '#language';
import { styled, type Line } from '../shared/output.js';

export interface TableCoverage {
  readonly table: string;
  readonly rows: number;
  /** From 1. */
  readonly unhit: readonly number[];
}

interface Run extends Pick<LocalResult, 'asked'>, Partial<Pick<LocalResult, 'answer'>> {
  /** The table that the case asks by itself, if it does. */
  readonly table: Json | undefined;
}

const MOST_SPANS = 30;

/** A row is hit where it gives a result: to a case that asks its table, or to a rule that a case runs. */
export function tableCoverageOf(programs: readonly Program[], runs: readonly Run[]): TableCoverage[] {
  const tables = programs.filter((program) => program.kind === 'table');
  const hit = new Map<unknown, Set<number>>(tables.map(({ name }) => [name, new Set()]));
  for (const { table, answer, asked } of tables.length > 0 ? runs : []) {
    const own = answer && 'rows' in answer && answer.unknown === undefined ? answer.rows : [];
    for (const [name, rows] of [
      [table, own] as const,
      ...asked.flatMap(({ rules, facts }) => [...rowsHitBy(rules, facts)]),
    ])
      for (const row of rows) hit.get(name)?.add(row);
  }
  return tables.map(({ name, table: { rowCount } }) => ({
    table: name,
    rows: rowCount,
    unhit: Array.from({ length: rowCount }, (_, index) => index + 1).filter((row) => !hit.get(name)?.has(row)),
  }));
}

export function describeTableCoverage({ table, rows, unhit }: TableCoverage): Line {
  const summary = `Table ${table}: ${rows - unhit.length} of ${counted(rows, 'row')} hit.`;
  if (unhit.length === 0) return summary;
  const starts = unhit.filter((row, index) => unhit[index - 1] !== row - 1);
  const ends = unhit.filter((row, index) => unhit[index + 1] !== row + 1);
  const spans = starts.map((start, index) =>
    start === ends[index] ? String(start) : `${start} to ${ends[index] ?? ''}`,
  );
  const shown = spans.slice(0, MOST_SPANS).join(', ') + (spans.length > MOST_SPANS ? ' and more' : '');
  return [`${summary} No case hits `, styled('yellow', `${unhit.length === 1 ? 'row' : 'rows'} ${shown}`), '.'];
}
