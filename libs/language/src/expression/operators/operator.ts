import type { Checker } from '../check/checker.js';
import type { Operand, Typed } from '../check/operand.js';
import type { Term } from '../checked.js';
import { BOOLEAN } from '../values/typed.js';
import type { Evaluate, Value } from '../values/value.js';

/** A step that both engines can take, written once for each. It is total: what it cannot answer is unknown. */
export interface Primitive {
  /** Also the name of its Rego function. */
  readonly name: string;
  readonly closure: (...args: Evaluate[]) => Evaluate;
  /** A quicker `closure` for the commonest test: the fact at `index` against a constant. The rest goes to `general`. */
  readonly shortcut?: (index: number, constant: Value, general: Evaluate) => Evaluate;
  /** The definition of its Rego function, in which `unknown` is the unknown value. */
  readonly rego: string;
  /** Where it compares two numbers: the Rego operator that holds exactly when it is false. */
  readonly opposite?: string;
  /** Which operands, or items of an operand, it can use: an explanation blames the others. By default, all that are known. */
  readonly accepts?: (value: Value) => boolean;
  /** Whether the Rego function takes its arguments as one array. */
  readonly variadic?: boolean;
}

/** An operator or function of the language: how it is checked, what it reduces to, and how it reads in English. */
export interface Operator {
  readonly check: (checker: Checker, ...operands: Operand[]) => Typed;
  readonly says: (...operands: string[]) => string;
  readonly denies?: (...operands: string[]) => string;
}

export interface LanguageFunction extends Operator {
  readonly parameters: readonly string[];
}

export interface Range {
  readonly list: Operand;
  readonly where?: (item: Operand) => Operand;
  readonly body?: (item: Operand) => Operand;
}

/** A quantifier or an aggregate. */
export interface Fold {
  readonly check: (checker: Checker, range: Range) => Typed;
  readonly says: (range: string, body?: string) => string;
}

export function apply({ name }: Primitive, ...args: Term[]): Term {
  return { kind: 'apply', primitive: name, args };
}

export const isBoolean = (value: Value): boolean => typeof value === 'boolean';
export const isText = (value: Value): boolean => typeof value === 'string';

export const condition = (term: Term): Typed => ({ term, type: BOOLEAN });

export function unary(compute: (a: Value) => Value): Primitive['closure'] {
  return (a) => (frames) => compute(a(frames));
}

export function binary(compute: (a: Value, b: Value) => Value): Primitive['closure'] {
  return (a, b) => (frames) => compute(a(frames), b(frames));
}

/** The Rego of a function that gives `result` where `guard` holds, and unknown elsewhere. */
export function guarded(head: string, result: string, ...guard: string[]): string {
  return `${head} := ${result} if {\n\t${guard.join('\n\t')}\n} else := unknown`;
}

/** The English of an operator that stands between its operands. */
export function phrases(affirmed: string, denied?: string): Pick<Operator, 'says' | 'denies'> {
  return {
    says: (a, b) => `${a} ${affirmed} ${b}`,
    ...(denied && { denies: (a: string, b: string) => `${a} ${denied} ${b}` }),
  };
}
