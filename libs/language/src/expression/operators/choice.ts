import { shown, type Checker } from '../check/checker.js';
import { INVALID, isDateLiteral, isDay, isUntyped, isWhole, type Operand, type Typed } from '../check/operand.js';
import type { Term } from '../checked.js';
import type { ValueType } from '../value-type.js';
import { DAY } from '../values/calendar.js';
import { ANY, DATETIME, DECIMAL, INTEGER, KIND_NAMES, TEXT } from '../values/typed.js';
import { nullness } from './inspection.js';
import { apply, type LanguageFunction, type Primitive } from './operator.js';

export const choose: Primitive = {
  name: 'choose',
  closure: (condition, ifTrue, ifFalse) => (frames) => {
    const holds = condition(frames);
    return holds === true ? ifTrue(frames) : holds === false ? ifFalse(frames) : undefined;
  },
  rego: `choose(condition, a, b) := a if {
	condition == true
} else := b if {
	condition == false
} else := unknown`,
};

const isNullLiteral = ({ term }: Operand): boolean => term.kind === 'constant' && term.value === null;

/** The type that the branches share. An untyped one is taken to be like the others, as it is in a comparison. */
function sharedType(checker: Checker, branches: readonly Operand[]): ValueType {
  const typed = branches.filter((branch) => !isUntyped(branch));
  const [first] = typed;
  if (!first) return ANY;
  const areDates = typed.length < branches.length && typed.every(isDateLiteral);
  if (areDates || typed.some(({ type }) => type.kind === 'instant')) return branches.every(isDay) ? DAY : DATETIME;
  const stranger = typed.find(({ type }) => type.kind !== first.type.kind);
  if (stranger) {
    const [a, b] = [first, stranger].map((branch) => `${shown(branch)} is ${KIND_NAMES[branch.type.kind]}`);
    const message = `The results must be of one type, but ${a ?? ''} and ${b ?? ''}.`;
    return checker.error(stranger.syntax, 'TYPE_MISMATCH', message).type;
  }
  if (first.type.kind === 'number') return branches.every(isWhole) ? INTEGER : DECIMAL;
  return first.type.kind === 'text' ? TEXT : first.type;
}

type Branches = NonNullable<Typed['branches']>;

function choice(checker: Checker, operands: readonly Operand[], among: Branches): Typed {
  const branches: Branches = (termOf) => (checker.takePart() ? among(termOf) : INVALID.term);
  const results = operands.filter((operand) => !isNullLiteral(operand));
  const type = sharedType(checker, results);
  if (type.kind !== 'instant') return { term: branches(({ term }) => term), type, branches };
  const mayBeDay = results.some((result) => result.mayBeDay ?? (isUntyped(result) || isDay(result)));
  return { term: branches((branch) => checker.instant(branch)), type, branches, mayBeDay };
}

export const ifThenElse: LanguageFunction = {
  parameters: ['condition', 'if true', 'if false'],
  check: (checker, condition, ifTrue, ifFalse) => {
    const holds = checker.expect(condition, 'boolean');
    return choice(checker, [ifTrue, ifFalse], (termOf) => apply(choose, holds, termOf(ifTrue), termOf(ifFalse)));
  },
  says: (condition, ifTrue, ifFalse) => `(${ifTrue} if ${condition}, otherwise ${ifFalse})`,
};

export const coalesce: LanguageFunction = {
  parameters: ['value', 'fallback'],
  variadic: true,
  check: (checker, first, ...fallbacks) => {
    const from = (termOf: (branch: Operand) => Term, value: Operand, [next, ...rest]: readonly Operand[]): Term =>
      next ? apply(choose, nullness(value), from(termOf, next, rest), termOf(value)) : termOf(value);
    return choice(checker, [first, ...fallbacks], (termOf) => from(termOf, first, fallbacks));
  },
  says: (...values) => `(${values.join(', or else ')})`,
};
