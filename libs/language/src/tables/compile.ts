import type { ValueType } from '../expression/value-type.js';
import { identityOf, INTEGER, magnitudeOf } from '../expression/values/typed.js';
import type { Json } from '../json.js';
import type { Axis, Edges } from './axis.js';
import { MOST_LEVELS, type CompiledTable, type IndexedColumn, type TableIndex, type Tree } from './compiled.js';
import type { TypedColumn } from './compiled.js';
import type { HitPolicy } from './hit-policies.js';
import { VALUE_TYPES } from './keys.js';
import { bestSplit, wholeRegion, withoutShadowed, type Region } from './region.js';
import type { Table } from './table.js';

const POLICIES: Readonly<Record<HitPolicy, Pick<TableIndex, 'hit' | 'result'>>> = {
  unique: { hit: 'one', result: 'value' },
  any: { hit: 'same', result: 'value' },
  first: { hit: 'first', result: 'value' },
  priority: { hit: 'first', result: 'value' },
  rule_order: { hit: 'all', result: 'list' },
  output_order: { hit: 'all', result: 'list' },
  collect: { hit: 'all', result: 'list' },
  sum: { hit: 'all', result: 'sum' },
  min: { hit: 'all', result: 'min' },
  max: { hit: 'all', result: 'max' },
  count: { hit: 'all', result: 'sum' },
};

const REGO_TYPES: Readonly<Record<string, string | undefined>> = { text: 'string', boolean: 'boolean' };

export function compileTable(name: string, table: Table): CompiledTable {
  const inputs = table.inputs.map((input) => ({ name: input.name, type: VALUE_TYPES[input.type] }));
  const outputs = table.outputs.map((output): TypedColumn => {
    const options = output.priority ?? output.options;
    if (table.hit === 'count') return { name: output.name, type: INTEGER };
    const hasOptions = output.type === 'text' && Array.isArray(options);
    return {
      name: output.name,
      type: hasOptions ? { kind: 'text', options: options.map(String) } : VALUE_TYPES[output.type],
    };
  });
  const index = JSON.stringify(indexOf(table, outputs));
  return {
    inputs,
    outputs,
    rowCount: table.rows.length,
    term: { kind: 'table', name, digest: digestOf(index), index },
  };
}

function indexOf(table: Table, outputs: readonly TypedColumn[]): TableIndex {
  const { axes, rows, defaults } = table;
  const policy = POLICIES[table.hit];
  const asWritten = rows.toSorted((a, b) => a.index - b.index);
  const cells: TableIndex['cells'][number][] = [];
  const positions = new Map<Edges, number>();
  const cellsOfRows = asWritten.map(({ tests }) =>
    axes.flatMap((axis, input) => {
      const edges = tests[input];
      if (edges && !positions.has(edges)) positions.set(edges, cells.push([input, treeOfSet(axis, input, edges)]) - 1);
      return (edges && positions.get(edges)) ?? [];
    }),
  );
  const results = asWritten.map((row) => (table.hit === 'count' ? [1] : row.outputs));
  return {
    ...policy,
    inputs: axes.map((axis, input) => ({
      type: REGO_TYPES[axis.type] ?? 'number',
      whole: axis.type === 'integer',
      allowed: treeOfSet(axis, input, axis.allowed),
    })),
    tree: treeOfRows(axes, wholeRegion(axes, rows), policy.hit === 'first'),
    all: rows.map(({ index }) => index),
    fallback: defaults ? [rows.length] : [],
    rows: [...cellsOfRows, []],
    cells,
    names: outputs.map(({ name }) => name),
    columns: columnsOf(defaults ? [...results, defaults] : results, outputs, policy.result === 'list'),
  };
}

function node<Leaf>(axis: Axis | undefined, input: number, at: number, low: Tree<Leaf>, high: Tree<Leaf>): Tree<Leaf> {
  const cut = axis?.cuts[at - 1];
  if (!cut) throw new Error(`The input ${input} has no class ${at}.`);
  return [input, cut.value, cut.isAfter, low, high];
}

function treeOfSet(axis: Axis, input: number, edges: Edges): Tree<boolean> {
  const between = (first: number, end: number): Tree<boolean> => {
    if (first === end) return first % 2 === 1;
    const middle = (first + end) >> 1;
    return node(axis, input, edges[middle] ?? 0, between(first, middle), between(middle + 1, end));
  };
  return between(edges[0] === 0 ? 1 : 0, edges.length);
}

/** A row that reaches across a split stands on both sides, so the leaves get a budget, and may keep several rows. */
function treeOfRows(axes: readonly Axis[], whole: Region, firstWins: boolean): TableIndex['tree'] {
  const grow = (given: Region, room: number, level: number): TableIndex['tree'] => {
    const region = firstWins ? withoutShadowed(given) : given;
    const split = region.rows.length > 1 && level < MOST_LEVELS ? bestSplit(region) : undefined;
    const needed = split ? split.low.rows.length + split.high.rows.length : Infinity;
    if (!split || needed > room) return { rows: region.rows.map(({ index }) => index) };
    const side = (part: Region): TableIndex['tree'] => grow(part, (room * part.rows.length) / needed, level + 1);
    return node(axes[split.input], split.input, split.at, side(split.low), side(split.high));
  };
  const { length } = whole.rows;
  return grow(whole, Math.min(32 * length, Math.max(4 * length, 50_000)), 0);
}

function columnsOf(
  results: readonly (readonly (Json | undefined)[])[],
  outputs: readonly TypedColumn[],
  isList: boolean,
): IndexedColumn[] {
  const columns = outputs.map(({ type }, output) => {
    const cells = results.map((row) => row[output]);
    return columnOf(cells, type, isList);
  });
  if (outputs.length === 1) return columns;
  const objects = results.map((row) => Object.fromEntries(outputs.map(({ name }, output) => [name, row[output]])));
  const { shown: _inTheOthers, ...whole } = columnOf(objects, rowTypeOf(outputs), isList);
  return [...columns, whole];
}

export function rowTypeOf(outputs: readonly TypedColumn[]): ValueType {
  return { kind: 'object', members: Object.fromEntries(outputs.map(({ name, type }) => [name, type])), open: false };
}

function columnOf(cells: readonly (Json | undefined)[], type: ValueType, isList: boolean): IndexedColumn {
  const positions = new Map<string, number>();
  const distinct: { cell: Json | undefined; identity: string }[] = [];
  const picks = cells.map((cell) => {
    const identity = cell === undefined ? '' : identityOf(cell, type);
    if (!positions.has(identity)) positions.set(identity, distinct.push({ cell, identity }) - 1);
    return positions.get(identity) ?? 0;
  });
  const values = distinct.map(({ cell, identity }): Json => {
    if (cell === undefined) return {};
    if (cell !== null && type.kind === 'instant') return Number(magnitudeOf(cell, type));
    return cell !== null && typeof cell === 'object' ? [type.kind, identity] : cell;
  });
  return {
    picks,
    values,
    shown: distinct.map(({ cell }) => cell ?? null),
    ...(isList && { identities: distinct.map(({ identity }) => identity) }),
  };
}

/** 96 bits that tell versions of a table apart. Browsers have no synchronous SHA, and no secret rests on this. */
function digestOf(text: string): string {
  const lanes = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35].map((multiplier) => {
    let hash = multiplier;
    for (let index = 0; index < text.length; index++) {
      hash = Math.imul(hash ^ text.charCodeAt(index), multiplier);
      hash ^= hash >>> 15;
    }
    return (hash >>> 0).toString(16).padStart(8, '0');
  });
  return lanes.join('');
}
