import type { Site } from '../checking/site.js';
import { counted, listed } from '../english.js';
import type { Cell, InputColumn, OutputColumn, TableDefinition } from '../format/table.js';
import { isName, NAME_RULE } from '../format/vocabulary.js';
import { Axis, type Edges } from './axis.js';
import { CellFault, type CellTest } from './cell-syntax.js';
import { keyOf, outputOf, passes, testOf, type Output } from './cells.js';
import type { HitPolicy } from './hit-policies.js';
import type { CellKey } from './keys.js';

export interface Row {
  /** Its position as written, from 0. */
  readonly index: number;
  /** For each input. Undefined for `-`. Equal cells of a column are one object. */
  readonly tests: readonly (Edges | undefined)[];
  readonly outputs: readonly Output[];
}

/** A table whose cells have been read. */
export interface Table {
  readonly hit: HitPolicy;
  readonly inputs: readonly InputColumn[];
  readonly outputs: readonly OutputColumn[];
  readonly axes: readonly Axis[];
  /** In the order of precedence. */
  readonly rows: readonly Row[];
  /** Absent unless some output has a default. */
  readonly defaults?: readonly (Output | undefined)[];
}

const AGGREGATIONS: readonly HitPolicy[] = ['sum', 'min', 'max', 'count'];
const BY_PRIORITY: readonly HitPolicy[] = ['priority', 'output_order'];

/** A column of the wrong type has a fault in every row. */
const MOST_FAULTS = 50;

/** Reports what is wrong with a table. What it gives is to be used only if nothing is. */
export function readTable(definition: TableDefinition, site: Site): Table {
  const { hit = 'unique', inputs, outputs } = definition;
  checkColumns(definition, site);
  const cells = rowsOf(definition, site);
  const read = <Value>(at: () => Site, subject: string, work: () => Value): Value | undefined => {
    try {
      return work();
    } catch (fault) {
      if (!(fault instanceof CellFault)) throw fault;
      if (site.notes.faults.length < MOST_FAULTS)
        at().error('BAD_CELL', `${subject}: ${fault.message}`, fault.suggestion);
      return undefined;
    }
  };
  const readColumn = <Value>(name: string, column: number, work: (cell: Cell) => Value): (Value | undefined)[] =>
    cells.map((row, index) =>
      read(
        () => site.at('rows', index, column),
        `Row ${index + 1}, "${name}"`,
        () => work(row[column] ?? null),
      ),
    );

  const tested = inputs.map(({ name, type, options = null }, column) => {
    const allowed = read(
      () => site.at('inputs', column, 'options'),
      `"${name}"`,
      () => testOf(options, type),
    );
    const known = new Map<Cell, CellTest<CellKey> | undefined>();
    const tests = readColumn(name, column, (cell) => {
      if (!known.has(cell)) known.set(cell, amongOptions(testOf(cell, type), type === 'text' ? allowed : undefined));
      return known.get(cell);
    });
    const axis = new Axis(
      type,
      [...known.values()].filter((test) => test !== undefined),
      allowed,
    );
    return { axis, edges: tests.map((test) => test && axis.edgesOf(test)) };
  });
  const given = outputs.map((output, column) => {
    const { name, default: fallback } = output;
    const at =
      (...path: string[]) =>
      (): Site =>
        site.at('outputs', column, ...path);
    const valueOf = read(at(), `"${name}"`, () => readerOf(output)) ?? ((): Output => null);
    const defaultOf = hit === 'count' ? (cell: Cell): Output => outputOf(cell, 'integer') : valueOf;
    return {
      values: readColumn(name, inputs.length + column, valueOf),
      fallback: fallback === undefined ? undefined : read(at('default'), `"${name}"`, () => defaultOf(fallback)),
    };
  });
  const rows = cells.map((_, index) => ({
    index,
    tests: tested.map(({ edges }) => edges[index]),
    outputs: given.map(({ values }) => values[index] ?? null),
  }));
  const defaults = given.map(({ fallback }) => fallback);
  return {
    hit,
    inputs,
    outputs,
    axes: tested.map(({ axis }) => axis),
    rows: BY_PRIORITY.includes(hit) && site.notes.faults.length === 0 ? byPriority(rows, outputs) : rows,
    ...(defaults.some((fallback) => fallback !== undefined) && { defaults }),
  };
}

function checkColumns({ hit = 'unique', inputs, outputs }: TableDefinition, site: Site): void {
  for (const [key, columns] of Object.entries({ inputs, outputs })) {
    for (const [index, { name }] of columns.entries()) {
      if (!isName(name)) site.at(key, index).error('BAD_NAME', `${JSON.stringify(name)} must be ${NAME_RULE}.`);
      else if (columns.findIndex((other) => other.name === name) < index)
        site.at(key, index).error('DUPLICATE_NAME', `There are two ${key} called "${name}".`);
    }
  }
  const prioritised = outputs.findIndex(({ priority }) => priority);
  if (BY_PRIORITY.includes(hit) && prioritised < 0) {
    const advice = 'Add "priority: [highest, .., lowest]" to an output.';
    site.at('hit').error('MISSING_KEY', `The hit policy ${hit} needs the priority of an output's values.`, advice);
  } else if (!BY_PRIORITY.includes(hit) && prioritised >= 0) {
    site.at('outputs', prioritised).ignored(`"priority" needs the hit policy ${listed(BY_PRIORITY, 'or')}.`);
  }
  if (!AGGREGATIONS.includes(hit)) return;
  const types = ['integer', 'decimal', ...(hit === 'sum' ? [] : ['date', 'datetime'])];
  if (outputs.length > 1) site.at('hit').error('BAD_VALUE', `The hit policy ${hit} takes one output.`);
  else if (hit !== 'count' && !types.includes(outputs[0]?.type ?? ''))
    site.at('hit').error('TYPE_MISMATCH', `The hit policy ${hit} needs an output of type ${listed(types, 'or')}.`);
}

function rowsOf({ inputs, outputs, rows }: TableDefinition, site: Site): readonly (readonly Cell[])[] {
  if (typeof rows === 'string') {
    const advice = 'Send the file with the model, or write the rows out.';
    site.at('rows').error('MISSING_FILE', `The file "${rows}" is not among those that were read.`, advice);
    return [];
  }
  const width = inputs.length + outputs.length;
  const ragged = rows.flatMap((row, index) => (row.length === width ? [] : { index, length: row.length }));
  for (const { index, length } of ragged.slice(0, MOST_FAULTS)) {
    const message = `Row ${index + 1} has ${counted(length, 'cell')}, and the table has ${width} columns.`;
    site.at('rows', index).error('BAD_CELL', message, 'A cell that holds a comma or a bracket needs quotes.');
  }
  return rows.map((row) => (row.length === width ? row : []));
}

/** A misspelt value would match nothing, and its negation everything. */
function amongOptions(
  test: CellTest<CellKey> | undefined,
  options: CellTest<CellKey> | undefined,
): CellTest<CellKey> | undefined {
  for (const { from, to } of test?.intervals ?? []) {
    if (options && from && from === to && !passes(options, from.value))
      throw new CellFault(`"${String(from.value)}" is not one of its options.`);
  }
  return test;
}

function readerOf({ type, options = null, priority }: OutputColumn): (cell: Cell) => Output {
  if (type === 'list' && priority) throw new CellFault('Lists have no priority.');
  const itemType = type === 'list' ? 'text' : type;
  const limits = Object.entries({ options: testOf(options, itemType), priority: testOf(priority ?? null, itemType) });
  return (cell) => {
    const output = outputOf(cell, type);
    for (const [key, limit] of limits) {
      const stranger = [output ?? []].flat().find((item) => limit && !passes(limit, keyOf(item, itemType)));
      if (stranger !== undefined) throw new CellFault(`${JSON.stringify(stranger)} is not in its ${key}.`);
    }
    return output;
  };
}

/** Outputs count from left to right. An empty one comes last, and equal rows keep their order. */
function byPriority(rows: readonly Row[], outputs: readonly OutputColumn[]): Row[] {
  const rankers = outputs.flatMap(({ type, priority }, column) => {
    if (!priority || type === 'list') return [];
    const order = priority.map((value) => keyOf(value, type));
    return (row: Row): number => {
      const output = row.outputs[column];
      return output === undefined || typeof output === 'object' ? order.length : order.indexOf(keyOf(output, type));
    };
  });
  return rows.toSorted((a, b) => rankers.reduce((order, rankOf) => order || rankOf(a) - rankOf(b), 0));
}
