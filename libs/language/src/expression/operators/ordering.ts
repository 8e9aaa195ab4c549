import { shown, type Checker } from '../check/checker.js';
import { comparable, INVALID, numeral, textLiteral, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import { compareDecimals, isDecimal } from '../values/decimal.js';
import { KIND_NAMES } from '../values/typed.js';
import { Tagged, type Value } from '../values/value.js';
import { clash } from './equality.js';
import {
  apply,
  binary,
  comparing,
  condition,
  guarded,
  isText,
  phrases,
  type Operator,
  type Primitive,
} from './operator.js';

/** What an author means as a date, spelt well or not. It is never ordered as text. */
const LOOKS_LIKE_A_DATE = /^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:$|[T ])/;

function numeric(name: string, symbol: string, opposite: string, holds: (a: number, b: number) => boolean): Primitive {
  return {
    name,
    opposite,
    accepts: isDecimal,
    closure: (left, right) => (frames) => {
      const a = left(frames);
      const b = right(frames);
      if (typeof a === 'number' && typeof b === 'number') return holds(a, b);
      return isDecimal(a) && isDecimal(b) ? holds(compareDecimals(a, b), 0) : undefined;
    },
    shortcut: (depth, reader, constant, general) => {
      if (typeof constant !== 'number') return general;
      return (frames) => {
        const fact = frames[depth]?.at(reader);
        return typeof fact === 'number' ? holds(fact, constant) : general(frames);
      };
    },
    rego: guarded(`${name}(a, b)`, `a ${symbol} b`, 'is_number(a)', 'is_number(b)'),
  };
}

export const lessThan = numeric('less_than', '<', '>=', (a, b) => a < b);
const atMost = numeric('at_most', '<=', '>', (a, b) => a <= b);
const moreThan = numeric('more_than', '>', '<=', (a, b) => a > b);
export const atLeast = numeric('at_least', '>=', '<', (a, b) => a >= b);

const isInstant = (value: Value): value is Tagged => value instanceof Tagged && value.tag === 'instant';

function signOf(a: Value, b: Value): Value {
  if (isDecimal(a) && isDecimal(b)) return Math.sign(compareDecimals(a, b));
  return isInstant(a) && isInstant(b) ? signOf(a.content, b.content) : undefined;
}

/** -1, 0 or 1 for two numbers or two instants. */
const order: Primitive = {
  name: 'order',
  accepts: (value) => isDecimal(value) || isInstant(value),
  closure: binary(signOf),
  rego: `order(a, b) := sign_of(a, b) if {
	is_number(a)
	is_number(b)
} else := sign_of(a[1], b[1]) if {
	a[0] == "instant"
	b[0] == "instant"
} else := unknown

sign_of(a, b) := -1 if {
	a < b
} else := 1 if {
	a > b
} else := 0`,
};

/** JavaScript compares UTF-16 units, which puts an emoji before U+FFFD. */
export function compareCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return Math.sign((a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1));
}

const textOrder: Primitive = {
  name: 'text_order',
  stepsPerCharacter: comparing,
  accepts: (value) => isText(value) || isInstant(value),
  closure: binary((a, b) => (typeof a === 'string' && typeof b === 'string' ? compareCodePoints(a, b) : signOf(a, b))),
  rego: `text_order(a, b) := sign_of(a, b) if {
	is_string(a)
	is_string(b)
} else := order(a, b)`,
};

export const ORDERING_PRIMITIVES = [lessThan, atMost, moreThan, atLeast, order, textOrder];

const ZERO = numeral(0);

/** Two numbers whose order is that of the operands. */
function magnitudes(checker: Checker, left: Operand, right: Operand): [Term, Term] {
  const operands = [left, right];
  const kinds = operands.map(({ type }) => type.kind);
  const unordered = operands.find(({ type }) => ['boolean', 'list', 'object'].includes(type.kind));
  if (unordered) {
    const message = `${shown(unordered)} is ${KIND_NAMES[unordered.type.kind]}, which has no order.`;
    checker.error(unordered.syntax, 'TYPE_MISMATCH', message);
    return [INVALID.term, INVALID.term];
  }
  if (kinds.includes('number')) {
    return kinds.includes('text') || kinds.includes('instant') ? clash(checker, left, right) : [left.term, right.term];
  }
  if (kinds.includes('instant')) return [checker.instant(left), checker.instant(right)];
  // What is declared or computed as text is ordered as text, whatever it looks like.
  if (operands.some((operand) => operand.type.kind === 'text' && !isWrittenOut(operand))) {
    return [apply(textOrder, left.term, right.term), ZERO];
  }
  if (operands.some((operand) => LOOKS_LIKE_A_DATE.test(textLiteral(operand) ?? ''))) {
    return [checker.instant(left), checker.instant(right)];
  }
  // Untyped facts have no text order: "10" and "9", or two misspelt dates, would compare the wrong way unnoticed.
  return [apply(kinds.includes('text') ? textOrder : order, comparable(left), comparable(right)), ZERO];
}

const isWrittenOut = (operand: Operand): boolean => textLiteral(operand) !== undefined;

function ordering(primitive: Primitive, affirmed: string, denied: string): Operator {
  return {
    check: (checker, left, right) => condition(apply(primitive, ...magnitudes(checker, left, right))),
    ...phrases(affirmed, denied),
  };
}

function chronology(primitive: Primitive, word: string): Operator {
  return {
    check: (checker, left, right) => condition(apply(primitive, checker.instant(left), checker.instant(right))),
    ...phrases(`is ${word}`, `is not ${word}`),
  };
}

export const ORDERINGS = {
  '<': ordering(lessThan, 'is less than', 'is at least'),
  '<=': ordering(atMost, 'is at most', 'is more than'),
  '>': ordering(moreThan, 'is more than', 'is at most'),
  '>=': ordering(atLeast, 'is at least', 'is less than'),
  before: chronology(lessThan, 'before'),
  after: chronology(moreThan, 'after'),
};
