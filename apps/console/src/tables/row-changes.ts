import { diffArrays } from 'diff';
import type { Row } from './written-table.js';

export interface NumberedRow {
  /** From 1, in its own version. */
  readonly number: number;
  readonly cells: Row;
}

/** With both sides, the row was changed. */
export interface RowChange {
  readonly before?: NumberedRow;
  readonly after?: NumberedRow;
}

/** Beyond this many edits, rows are compared by position. */
const MOST_EDITS = 2000;

/** Rows that take the place of others are paired with them, so that the cells which differ can stand out. */
export function rowChanges(before: readonly Row[], after: readonly Row[]): RowChange[] {
  const keysOf = (rows: readonly Row[]): string[] => rows.map((row) => JSON.stringify(row));
  const [oldKeys, newKeys] = [keysOf(before), keysOf(after)];
  const runs = diffArrays(oldKeys, newKeys, { maxEditLength: MOST_EDITS }) ?? [
    { removed: true, added: false, count: before.length },
    { removed: false, added: true, count: after.length },
  ];
  const changes: RowChange[] = [];
  let [old, current, removed, added] = [0, 0, 0, 0];
  const numbered = (rows: readonly Row[], index: number): NumberedRow => ({
    number: index + 1,
    cells: rows[index] ?? [],
  });
  for (const run of [...runs, { removed: false, added: false, count: 0 }]) {
    if (run.removed) removed += run.count;
    else if (run.added) added += run.count;
    else {
      for (let step = 0; step < Math.max(removed, added); step++) {
        const was = step < removed ? numbered(before, old + step) : undefined;
        const is = step < added ? numbered(after, current + step) : undefined;
        if (!was || !is || oldKeys[old + step] !== newKeys[current + step]) changes.push({ before: was, after: is });
      }
      [old, current, removed, added] = [old + removed + run.count, current + added + run.count, 0, 0];
    }
  }
  return changes;
}
