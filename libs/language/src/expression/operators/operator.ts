import type { Checker } from '../check/checker.js';
import type { Operand, Typed } from '../check/operand.js';
import { isConstant, type Term } from '../checked.js';
import { BOOLEAN } from '../values/typed.js';
import type { Evaluate, Reader, Value } from '../values/value.js';

/** A step that both engines can take, written once for each. It is total: what it cannot answer is unknown. */
export interface Primitive {
  /** Also the name of its Rego function. */
  readonly name: string;
  readonly closure: (...args: Evaluate[]) => Evaluate;
  /** A quicker `closure` for the commonest test: a fact against a constant. The rest goes to `general`. */
  readonly shortcut?: (depth: number, fact: Reader, constant: Value, general: Evaluate) => Evaluate;
  /** For `and`, `or` and their quantifiers: the value of one operand that is also the result, whatever the others are. */
  readonly decisive?: boolean;
  /** The definition of its Rego function, in which `unknown` is the unknown value. */
  readonly rego: string;
  /** Rego constants that the definition uses, and that take too long to make for every start. */
  readonly constants?: Readonly<Record<string, () => string>>;
  /** Where it compares two numbers: the Rego operator that holds exactly when it is false. */
  readonly opposite?: string;
  /** Which operands, or items of an operand, it can use: an explanation blames the others. By default, all that are known. */
  readonly accepts?: (value: Value) => boolean;
  /** Whether the Rego function takes its arguments as one array. */
  readonly variadic?: boolean;
  /** The steps that it costs beyond the one of any term. For an aggregate, that is for each item. */
  readonly steps?: (args: readonly Term[]) => number;
  /** The steps that it costs on these operands, where they make a great difference. It counts only inside a loop. */
  readonly stepsOn?: (...operands: Value[]) => number;
  /** The steps that one character of its operands costs, where that is not next to nothing. */
  readonly stepsPerCharacter?: (args: readonly Term[]) => number;
}

/** An operator or function of the language: how it is checked, what it reduces to, and how it reads in English. */
export interface Operator {
  readonly check: (checker: Checker, ...operands: Operand[]) => Typed;
  readonly says: (...operands: string[]) => string;
  readonly denies?: (...operands: string[]) => string;
}

export interface LanguageFunction extends Operator {
  readonly parameters: readonly string[];
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** Whether the last parameter may be repeated. */
  readonly variadic?: boolean;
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

/** The steps that a character costs where text is only scanned or copied. */
export const SCANNING = 1 / 128;

/** The steps that it costs to hash an item, or to look one up. */
export const HASHING = 40;

/** A comparison ends with the shorter text, and a constant is short. */
export const comparing: Primitive['stepsPerCharacter'] = (args) => (args.some(isConstant) ? 0 : SCANNING);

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

export function ternary(compute: (a: Value, b: Value, c: Value) => Value): Primitive['closure'] {
  return (a, b, c) => (frames) => compute(a(frames), b(frames), c(frames));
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
