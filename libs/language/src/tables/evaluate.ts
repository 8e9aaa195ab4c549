import { didYouMean } from '../diagnostic.js';
import { listed } from '../english.js';
import { typedValue } from '../expression/run/views.js';
import { typeFault } from '../expression/values/typed.js';
import { ownValue, type Json, type JsonObject } from '../json.js';
import type { CompiledTable } from './compiled.js';
import { hitsOf, parseIndex, rowNumbers, shownResultOf, type Hits } from './look-up.js';

export interface TableAnswer {
  /** Null where it is unknown. */
  readonly result: Json;
  /** The rows that make the result, from 1. In an overlap, those that clash. */
  readonly rows: number[];
  /** Why there is no result. */
  readonly unknown?: string;
}

export interface InputFault {
  readonly input: string;
  readonly message: string;
}

/** The first input that the table does not have, or that is of another type. */
export function inputFault({ inputs, term }: CompiledTable, given: JsonObject): InputFault | undefined {
  const names = inputs.map(({ name }) => name);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray !== undefined) {
    const advice = didYouMean(stray, names) ?? `Its inputs are ${listed(names)}.`;
    return { input: stray, message: `The table "${term.name}" has no input ${JSON.stringify(stray)}. ${advice}` };
  }
  for (const { name, type } of inputs) {
    const fault = typeFault(ownValue(given, name), type);
    if (fault) return { input: name, message: `${name} must be ${fault.expected}.` };
  }
  return undefined;
}

export function evaluateTable(table: CompiledTable, given: JsonObject): TableAnswer {
  const index = parseIndex(table.term.index);
  const values = table.inputs.map(({ name, type }) => typedValue(ownValue(given, name) ?? null, type));
  const hits = hitsOf(index, values);
  const result = hits.unknown ? undefined : shownResultOf(index, index.columns.length - 1, hits.rows);
  const rows = rowNumbers(index, hits);
  return result === undefined ? { result: null, rows, unknown: whyUnknown(table, hits, rows) } : { result, rows };
}

function whyUnknown({ inputs }: CompiledTable, hits: Hits, rows: readonly number[]): string {
  if (!hits.unknown) return 'A matching row has no value.';
  if (hits.unknown === 'gap') return 'No row matches.';
  if (hits.unknown === 'overlap') return `The rows ${listed(rows)} match, and only one can win.`;
  const names = inputs.filter((_, input) => hits.lacking?.includes(input)).map(({ name }) => name);
  return `A cell tests ${listed(names)}, for which no valid value was given.`;
}
