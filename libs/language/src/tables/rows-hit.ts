import type { Facts } from '../expression/facts.js';
import { choose } from '../expression/operators/choice.js';
import { prepare, type Step } from '../expression/run/compile.js';
import { atEachItem, type Position } from '../expression/run/position.js';
import { isValues } from '../expression/values/value.js';
import { expressionsOf } from '../program/expressions.js';
import type { CheckedRule } from '../program/program.js';
import { parseIndex } from './look-up.js';
import { tableHits } from './primitives.js';
import { tablesIn } from './rego.js';

/** For each table by name, the rows that gave a result, from 1. */
export type RowsHit = Map<string, Set<number>>;

export function readsTable(rule: CheckedRule, name: string): boolean {
  return tablesIn(expressionsOf(rule).map(({ term }) => term)).some((table) => table.name === name);
}

/** The rows that these rules hit on these facts. */
export function rowsHitBy(rules: readonly CheckedRule[], facts: Facts): RowsHit {
  const found: RowsHit = new Map();
  const visit = (step: Step, position: Position): void => {
    const { term } = step;
    if (tablesIn([term]).length === 0) return;
    if (term.kind === 'each') return void atEachItem(step, position, visit);
    const [table] = term.kind === 'apply' && term.primitive === tableHits.name ? term.args : [];
    const hits = table && step.evaluate(position.frames);
    if (table?.kind === 'table' && isValues(hits)) {
      const rows = found.get(table.name) ?? new Set();
      for (const row of hits.map(Number)) if (row < parseIndex(table.index).all.length) rows.add(row + 1);
      found.set(table.name, rows);
    }
    for (const part of partsThatCount(step, position)) visit(part, position);
  };
  for (const checked of rules.flatMap(expressionsOf).filter(({ term }) => tablesIn([term]).length > 0)) {
    const { step, frames } = prepare(checked, facts);
    visit(step, { facts, frames, items: [] });
  }
  return found;
}

/** Of a choice, only the branch that is taken. */
function partsThatCount({ term, parts }: Step, { frames }: Position): readonly Step[] {
  if (term.kind !== 'apply' || term.primitive !== choose.name) return parts;
  const holds = parts[0]?.evaluate(frames);
  return parts.filter((_, index) => index === 0 || holds === (index === 1));
}
