import { didYouMean } from '../../diagnostic.js';
import type { Json } from '../../json.js';
import { shown, type Checker } from '../check/checker.js';
import { array, constant, INVALID, isPath, textLiteral, viewed, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import type { ValueType } from '../value-type.js';
import { compareDecimals, isDecimal, isExactNumber, parseDecimal } from '../values/decimal.js';
import { canonicalId, identifiedBy } from '../values/id.js';
import { parseInstant } from '../values/instant.js';
import { KIND_NAMES } from '../values/typed.js';
import { isValues, Tagged, type Value } from '../values/value.js';
import { anyOf, negation } from './logic.js';
import { apply, binary, condition, phrases, type Operator, type Primitive } from './operator.js';

function areEqual(a: Value, b: Value): boolean | undefined {
  if (typeof a === typeof b && typeof a !== 'object') return a === undefined ? undefined : a === b;
  if (a === undefined || b === undefined) return undefined;
  if (a === null || b === null) return a === b;
  if (isDecimal(a) && isDecimal(b)) return compareDecimals(a, b) === 0;
  return a instanceof Tagged && b instanceof Tagged && a.tag === b.tag ? areEqual(a.content, b.content) : undefined;
}

export const equals: Primitive = {
  name: 'equals',
  closure: (a, b) => (frames) => areEqual(a(frames), b(frames)),
  shortcut: (index, constant, general) => {
    if (typeof constant !== 'string') return general;
    return (frames) => {
      const fact = frames[0]?.[index];
      return typeof fact === 'string' ? fact === constant : general(frames);
    };
  },
  rego: `equals(a, b) := a == b if {
	is_string(a)
	is_string(b)
} else := unknown if {
	is_object(a)
} else := unknown if {
	is_object(b)
} else := a == b if {
	a == null
} else := false if {
	b == null
} else := a == b if {
	type_of(a) == type_of(b)
} else := unknown

type_of(a) := a[0] if {
	is_array(a)
} else := type_name(a)`,
};

/** Whether `a` is among constants that are all of one type. */
export const oneOf: Primitive = {
  name: 'one_of',
  closure: binary((a, options) => {
    if (!isValues(options) || areEqual(a, options[0]) === undefined) return undefined;
    return options.some((option) => areEqual(a, option));
  }),
  rego: `one_of(a, options) := true if {
	a in options
} else := false if {
	type_name(a) == type_name(options[0])
} else := false if {
	a == null
} else := unknown`,
};

export const EQUALITY_PRIMITIVES = [equals, oneOf];

function isDateLiteral(operand: Operand): boolean {
  return parseInstant(textLiteral(operand) ?? '') !== undefined;
}

export function clash(checker: Checker, left: Operand, right: Operand): [Term, Term] {
  const [a, b] = [left, right].map((operand) => `${shown(operand)} is ${KIND_NAMES[operand.type.kind]}`);
  const quoted = [left, right].some((operand) => /^(-?[\d.]+|true|false)$/.test(textLiteral(operand) ?? ''));
  const advice = quoted ? 'Remove the quotes.' : undefined;
  checker.error(right.syntax, 'TYPE_MISMATCH', `These cannot be compared: ${a ?? ''} and ${b ?? ''}.`, advice);
  return [INVALID.term, INVALID.term];
}

function checkOption(checker: Checker, subject: Operand, candidate: Operand): void {
  const text = textLiteral(candidate);
  const options = subject.type.kind === 'text' ? subject.type.options : undefined;
  if (text === undefined || !options?.length || options.includes(text)) return;
  const advice = didYouMean(text, options) ?? `The options are ${options.slice(0, 20).join(', ')}.`;
  checker.error(
    candidate.syntax,
    'UNKNOWN_OPTION',
    `${shown(candidate)} is not an option of ${shown(subject)}.`,
    advice,
  );
}

function constantOf(checker: Checker, operand: Operand): Json {
  const { term, items, syntax } = operand;
  if (items) return items.map((item) => constantOf(checker, item));
  if (term.kind === 'constant') return term.value;
  if (term.kind === 'number') return isExactNumber(term.digits) ? Number(term.digits) : term.digits;
  checker.error(syntax, 'TYPE_MISMATCH', `A list that is compared whole holds only constants, not ${shown(operand)}.`);
  return null;
}

function whole(checker: Checker, operand: Operand, type: ValueType): Term {
  return operand.items
    ? { kind: 'collection', value: operand.items.map((item) => constantOf(checker, item)), type }
    : operand.term;
}

/** Where one side is an id, so is the other, if it is a path or a literal that could be one. */
function asIds(left: Operand, right: Operand): [Term, Term] | undefined {
  const identified = [left, right].map(({ type }) => identifiedBy(type));
  const of = identified.includes('person') ? 'person' : identified.find(Boolean);
  if (!of) return undefined;
  const [a, b] = [left, right].map(({ term, type }): Term | undefined => {
    if (!['any', 'text', 'number'].includes(type.kind)) return undefined;
    if (term.kind === 'fact')
      return term.view === 'value' && !term.reach ? viewed(term, of === 'record' ? 'id' : of) : undefined;
    const id = term.kind === 'number' ? parseDecimal(term.digits) : textLiteral({ term, type });
    return id === undefined ? undefined : constant(canonicalId(id, of));
  });
  return a && b && [a, b];
}

/** The two sides in a form in which equal meanings are equal values. */
function sides(checker: Checker, left: Operand, right: Operand): [Term, Term] {
  const kinds = [left.type.kind, right.type.kind];
  const isUntyped = kinds.includes('any');
  checkOption(checker, left, right);
  checkOption(checker, right, left);
  const ids = asIds(left, right);
  if (ids) return ids;
  // Whether a row is there can be told without reading all of it.
  if (isPath(left) && kinds[0] === 'object' && right.term.kind === 'constant' && right.term.value === null) {
    return [viewed(left.term, 'presence'), right.term];
  }
  if (kinds.includes('instant') || (isUntyped && [left, right].some(isDateLiteral))) {
    return [checker.instant(left), checker.instant(right)];
  }
  if (!isUntyped && kinds[0] !== kinds[1]) return clash(checker, left, right);
  if (isPath(left) && isPath(right) && kinds.every((kind) => kind === 'any')) {
    return [viewed(left.term, 'comparable'), viewed(right.term, 'comparable')];
  }
  return [whole(checker, left, right.type), whole(checker, right, left.type)];
}

export function equality(checker: Checker, left: Operand, right: Operand): Term {
  return apply(equals, ...sides(checker, left, right));
}

/** `subject == option` for any of the options. Where they are alike, that is one look-up. */
export function equalityToAny(checker: Checker, subject: Operand, options: readonly Operand[]): Term {
  const pairs = options.map((option) => sides(checker, subject, option));
  const [read = subject.term] = pairs[0] ?? [];
  const isRead = (term: Term): boolean =>
    term === read || (term.kind === 'fact' && read.kind === 'fact' && term.view === read.view);
  const all = (test: (term: Term) => boolean): boolean =>
    pairs.length > 0 && pairs.every(([left, right]) => isRead(left) && test(right));
  if (
    all((term) => term.kind === 'number') ||
    all((term) => term.kind === 'constant' && typeof term.value === 'string')
  ) {
    return apply(oneOf, read, array(pairs.map(([, right]) => right)));
  }
  return { kind: 'apply', primitive: anyOf.name, args: pairs.map((pair) => apply(equals, ...pair)) };
}

export const equal: Operator = {
  check: (checker, left, right) => condition(equality(checker, left, right)),
  ...phrases('is', 'is not'),
};

export const unequal: Operator = {
  check: (checker, left, right) => condition(apply(negation, equality(checker, left, right))),
  ...phrases('is not', 'is'),
};
