import { didYouMean } from '../../diagnostic.js';
import type { Json } from '../../json.js';
import { shown, type Checker } from '../check/checker.js';
import {
  array,
  comparable,
  constant,
  INVALID,
  isDateLiteral,
  isPath,
  textLiteral,
  viewed,
  type Operand,
} from '../check/operand.js';
import { isConstant, type Term } from '../checked.js';
import type { ValueType } from '../value-type.js';
import { compareDecimals, isDecimal, isExactNumber, parseDecimal } from '../values/decimal.js';
import { canonicalId, identifiedBy } from '../values/id.js';
import { KIND_NAMES } from '../values/typed.js';
import { isValues, Tagged, type Value } from '../values/value.js';
import { anyOf, negation } from './logic.js';
import { apply, comparing, condition, phrases, type Operator, type Primitive } from './operator.js';

function areEqual(a: Value, b: Value): boolean | undefined {
  if (typeof a === 'string' && typeof b === 'string') return a === b;
  if (typeof a === 'number' && typeof b === 'number') return a === b;
  if (a === undefined || b === undefined) return undefined;
  if (a === null || b === null || (typeof a === 'boolean' && typeof b === 'boolean')) return a === b;
  if (isDecimal(a) && isDecimal(b)) return compareDecimals(a, b) === 0;
  return a instanceof Tagged && b instanceof Tagged && a.tag === b.tag ? areEqual(a.content, b.content) : undefined;
}

export const equals: Primitive = {
  name: 'equals',
  stepsPerCharacter: comparing,
  closure: (a, b) => (frames) => areEqual(a(frames), b(frames)),
  shortcut: (depth, reader, constant) => (frames) => areEqual(frames[depth]?.at(reader), constant),
  rego: `equals(a, b) := true if {
	a == b
	not is_object(a)
} else := false if {
	is_string(a)
	is_string(b)
} else := false if {
	is_number(a)
	is_number(b)
} else := unknown if {
	is_object(a)
} else := unknown if {
	is_object(b)
} else := false if {
	a == null
} else := false if {
	b == null
} else := false if {
	type_of(a) == type_of(b)
} else := unknown

type_of(a) := a[0] if {
	is_array(a)
} else := type_name(a)`,
};

const hashable = (value: Value): Value => (typeof value === 'object' && isDecimal(value) ? value.toString() : value);

/** Whether `a` is among constants that are all texts or all numbers. In Rego, many are a set of `hash_key`s. */
export const oneOf: Primitive = {
  name: 'one_of',
  closure: (subject, constants) => {
    const listed = constants([]);
    const options = isValues(listed) ? listed.map(hashable) : [];
    const [set, sample] = [new Set(options), isValues(listed) ? listed[0] : undefined];
    const [a, b = a, c = a] = options;
    const isFewTexts = typeof sample === 'string' && options.length <= 3;
    return (frames) => {
      const value = subject(frames);
      if (isFewTexts && typeof value === 'string') return value === a || value === b || value === c;
      return areEqual(value, sample) === undefined ? undefined : set.has(hashable(value));
    };
  },
  rego: `one_of(a, options, type) := is_among(hash_key(a), options) if {
	type_name(a) == type
} else := none_of(a, type)

none_of(a, type) := false if {
	type_name(a) == type
} else := false if {
	a == null
} else := unknown

# In WASM, "in" goes through the whole set.
is_among(key, options) if {
	options[key]
} else := false`,
};

export const EQUALITY_PRIMITIVES = [equals, oneOf];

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
  // An Enum may have more values than the field has options.
  if (candidate.syntax.kind === 'call') return;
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

/** Where one side is an id, so is the other, if it is a path, a literal or a choice among those. */
function asIds(left: Operand, right: Operand): [Term, Term] | undefined {
  const identified = [left, right].map(({ type }) => identifiedBy(type));
  const of = identified.includes('person') ? 'person' : identified.find(Boolean);
  if (!of) return undefined;
  const asId = ({ term, type, branches }: Operand): Term | undefined => {
    if (!['any', 'text', 'number'].includes(type.kind)) return undefined;
    if (branches) return branches((branch) => asId(branch) ?? branch.term);
    if (term.kind === 'fact')
      return term.view === 'value' && !term.reach ? viewed(term, of === 'record' ? 'id' : of) : undefined;
    const id = term.kind === 'number' ? parseDecimal(term.digits) : textLiteral({ term, type });
    return id === undefined ? undefined : constant(canonicalId(id, of));
  };
  const [a, b] = [left, right].map(asId);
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
  const areRead = [left, right].every(({ term }) => !isConstant(term));
  if (areRead && kinds.every((kind) => kind === 'any')) return [comparable(left), comparable(right)];
  return [whole(checker, left, right.type), whole(checker, right, left.type)];
}

export function equality(checker: Checker, left: Operand, right: Operand): Term {
  return apply(equals, ...sides(checker, left, right));
}

/** `subject == option` for any of the options. The texts, the numbers and the dates among them are one look-up each. */
export function equalityToAny(checker: Checker, subject: Operand, options: readonly Operand[]): Term {
  const lookups = new Map<string, { left: Term; constants: Term[] }>();
  const others: Term[] = [];
  for (const option of options) {
    const [left, right] = sides(checker, subject, option);
    if (right.kind === 'number' || (right.kind === 'constant' && typeof right.value === 'string')) {
      const sort = `${left.kind === 'fact' ? left.view : option.type.kind} against ${right.kind}`;
      if (!lookups.get(sort)?.constants.push(right)) lookups.set(sort, { left, constants: [right] });
    } else others.push(apply(equals, left, right));
  }
  const tests = [...lookups.values()].map(({ left, constants }) => apply(oneOf, left, array(constants)));
  return tests.length === 1 && tests[0] && others.length === 0
    ? tests[0]
    : { kind: 'apply', primitive: anyOf.name, args: [...tests, ...others] };
}

export const equal: Operator = {
  check: (checker, left, right) => condition(equality(checker, left, right)),
  ...phrases('is', 'is not'),
};

export const unequal: Operator = {
  check: (checker, left, right) => condition(apply(negation, equality(checker, left, right))),
  ...phrases('is not', 'is'),
};
