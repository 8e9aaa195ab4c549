import { didYouMean } from '../diagnostic.js';
import { counted } from '../english.js';
import { shown, type Checker } from '../expression/check/checker.js';
import { array, constant, INVALID, numeral, textLiteral } from '../expression/check/operand.js';
import type { Operand, Typed } from '../expression/check/operand.js';
import type { Term } from '../expression/checked.js';
import { negation } from '../expression/operators/logic.js';
import { apply, type LanguageFunction } from '../expression/operators/operator.js';
import { printPath, quote } from '../expression/parse/spelling.js';
import type { Expression } from '../expression/syntax.js';
import type { ValueType } from '../expression/value-type.js';
import { INTEGER, itemType, magnitudeOf, TEXT } from '../expression/values/typed.js';
import { isJsonArray, isJsonObject, type Json } from '../json.js';
import { rowTypeOf } from './compile.js';
import type { CompiledTable, TableIndex } from './compiled.js';
import { parseIndex, shownAt, valueAt } from './look-up.js';
import { tableHits, tablePicks, tableResult } from './primitives.js';

const UNKNOWN = apply(negation, constant(null));

export const table: LanguageFunction = {
  parameters: ["'name'", 'input'],
  variadic: true,
  check: (checker, first, ...operands) => {
    const name = textLiteral(first);
    if (name === undefined)
      return checker.error(first.syntax, 'WRONG_ARGUMENTS', 'The name of a table must be written out, in quotes.');
    const compiled = checker.tableNamed(name);
    if (!compiled) return checker.error(first.syntax, 'DANGLING_REFERENCE', `There is no Table "${name}".`);
    const { inputs, term } = compiled;
    if (operands.length !== inputs.length) {
      const message = `The table "${name}" takes ${counted(inputs.length, 'input')}, not ${operands.length}.`;
      const form = [quote(name), ...inputs.map((input) => printPath([input.name]))].join(', ');
      return checker.error(first.syntax, 'WRONG_ARGUMENTS', message, `Write table(${form}).`);
    }
    checker.reliesOn.add(`table ${quote(name)} is ${term.digest}`);
    const keys = operands.map((operand, index) => keyOf(checker, operand, inputs[index]?.type ?? TEXT));
    const syntax: Expression = { kind: 'call', name: 'table', args: [first, ...operands].map((one) => one.syntax) };
    const call = { ...syntax, span: first.syntax.span };
    const text = `rows of ${shown({ ...INVALID, syntax }, 200)}`;
    const label = { text, type: { kind: 'list', of: INTEGER } } as const;
    const hits: Term = { kind: 'apply', primitive: tableHits.name, args: [term, array(keys)], label };
    return new Result(checker, compiled, hits, call).whole();
  },
  says: (name, ...inputs) => `the entry of the table ${name} for ${inputs.join(', ')}`,
};

function keyOf(checker: Checker, operand: Operand, type: ValueType): Term {
  return type.kind === 'instant'
    ? checker.date(operand, type.dateOnly ? 'day' : 'instant')
    : checker.expect(operand, type.kind);
}

/** What one call gives, as an operand. What is done with its items is worked out for each value that the table has. */
class Result {
  readonly #index: TableIndex;

  constructor(
    private readonly checker: Checker,
    private readonly compiled: CompiledTable,
    private readonly hits: Term,
    private readonly syntax: Expression,
  ) {
    this.#index = parseIndex(compiled.term.index);
  }

  whole(): Typed {
    return {
      ...this.column(this.#index.columns.length - 1),
      memberNamed: this.members((output) => this.column(output)),
    };
  }

  private members(typedOf: (output: number) => Typed): Typed['memberNamed'] {
    const { names } = this.#index;
    return (name, at) => {
      if (names.includes(name)) return typedOf(names.indexOf(name));
      const advice = didYouMean(name, names) ?? `Its outputs are ${names.join(', ')}.`;
      const message = `The table "${this.compiled.term.name}" has no output "${name}".`;
      return this.checker.error(at, 'UNKNOWN_MEMBER', message, advice);
    };
  }

  private typeOf(column: number): ValueType {
    return this.compiled.outputs[column]?.type ?? rowTypeOf(this.compiled.outputs);
  }

  private column(column: number): Typed {
    const operands = [this.compiled.term, numeral(column), this.hits];
    const [term, type] = [apply(tableResult, ...operands), this.typeOf(column)];
    const picked = (termOf: (value: Operand) => Term): Term =>
      apply(tablePicks, ...operands, array(this.examplesOf(column).map((row) => termOf(this.cell(column, row)))));
    if (this.#index.result === 'list') return { term, type: { kind: 'list', of: type }, each: picked };
    if (type.kind === 'list')
      return { term, type, each: (body) => picked(({ items }) => (items ? array(items.map(body)) : UNKNOWN)) };
    if (type.kind !== 'instant' || type.dateOnly) return { term, type };
    if (this.#index.result === 'value') return { term, type, branches: picked };
    const message = 'The earliest or latest datetime of a table cannot be read as a day.';
    const refuse = (): Term => this.checker.error(this.syntax, 'TYPE_MISMATCH', message).term;
    return { term, type, readAs: (reading) => (reading === 'day' ? refuse() : undefined) };
  }

  /** A row for each distinct value of the column. */
  private examplesOf(column: number): number[] {
    const rows: number[] = [];
    for (const [row, pick] of (this.#index.columns[column]?.picks ?? []).entries()) rows[pick] ??= row;
    return rows;
  }

  private cell(column: number, row: number): Operand {
    const type = this.typeOf(column);
    if (valueAt(this.#index, column, row) === undefined) return { term: UNKNOWN, type, syntax: this.syntax };
    const operand = this.constantOf(shownAt(this.#index, column, row), type);
    const isRow = column === this.#index.columns.length - 1;
    return isRow ? { ...operand, memberNamed: this.members((output) => this.cell(output, row)) } : operand;
  }

  private constantOf(value: Json, type: ValueType): Operand {
    const { syntax } = this;
    if (isJsonArray(value)) {
      const items = value.map((item) => this.constantOf(item, itemType(type)));
      return { term: array(items.map(({ term }) => term)), type, items, syntax };
    }
    // Only its members can be compared.
    if (isJsonObject(value)) return { term: UNKNOWN, type, syntax };
    if (typeof value === 'number') return { term: numeral(value), type, syntax };
    const instant = magnitudeOf(value, type);
    if (instant === undefined) return { term: constant(value), type, syntax };
    const branches: Typed['branches'] = (termOf) => termOf({ term: constant(value), type: TEXT, syntax });
    return { term: numeral(instant), type, branches, syntax };
  }
}
