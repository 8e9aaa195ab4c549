import type { Checker } from '../check/checker.js';
import { memberOf } from '../check/names.js';
import { isPath, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import { isValues, type Value } from '../values/value.js';
import { equality, equalityToAny } from './equality.js';
import { anyOf, firstKnown } from './logic.js';
import { apply, condition, isBoolean, phrases, unary, type Fold, type Operator, type Primitive } from './operator.js';
import { hasText } from './text.js';

/** `decide` is given how many of the conditions are true, and how many could be. */
function quantifying(
  name: string,
  rego: string,
  decide: (least: number, most: number, all: number) => Value,
  decisive?: boolean,
): Primitive {
  return {
    name,
    decisive,
    rego,
    accepts: isBoolean,
    closure: unary((values) => {
      if (!isValues(values)) return undefined;
      const least = values.filter((value) => value === true).length;
      return decide(least, values.filter((value) => value !== false).length, values.length);
    }),
  };
}

const forAll = quantifying(
  'for_all',
  'for_all(conditions) := all_of(conditions) if {\n\tis_array(conditions)\n} else := unknown',
  (least, most, all) => (most < all ? false : least === all || undefined),
  false,
);

const forSome = quantifying(
  'for_some',
  'for_some(conditions) := any_of(conditions) if {\n\tis_array(conditions)\n} else := unknown',
  (least, most) => (most === 0 ? false : least > 0 || undefined),
  true,
);

export const forOne = quantifying(
  'for_one',
  `for_one(conditions) := false if {
	count([c | some c in conditions; c == true]) > 1
} else := true in conditions if {
	is_array(conditions)
	count([c | some c in conditions; not is_boolean(c)]) == 0
} else := unknown`,
  (least, most) => (most === 0 || least > 1 ? false : least === most || undefined),
);

export const QUANTIFIER_PRIMITIVES = [forAll, forSome, forOne];

function quantifier(primitive: Primitive, words: string): Fold {
  return {
    check: (checker, { list, body = (item) => item }) => {
      const conditions = checker.each(list, (item) => checker.expect(body(item), 'boolean'));
      return condition(apply(primitive, conditions));
    },
    says: (range, body = '') => `for ${words} ${range}, ${body}`,
  };
}

export const QUANTIFIERS = {
  forall: quantifier(forAll, 'every'),
  exists: quantifier(forSome, 'at least one'),
  exists_unique: quantifier(forOne, 'exactly one'),
};

function membership(checker: Checker, subject: Operand, list: Operand): Term {
  if (list.items) return equalityToAny(checker, subject, list.items);
  return apply(
    forSome,
    checker.each(list, (item) => equality(checker, subject, item)),
  );
}

export const isIn: Operator = {
  check: (checker, subject, list) => condition(membership(checker, subject, list)),
  ...phrases('is one of', 'is not one of'),
};

export const contains: Operator = {
  check: (checker, whole, part) => {
    const isUntyped = whole.type.kind === 'any' && (isPath(whole) || whole.branches !== undefined);
    const mayBeText = part.type.kind === 'any' || part.type.kind === 'text';
    if (whole.type.kind === 'list' || (isUntyped && !mayBeText)) return condition(membership(checker, part, whole));
    const inText = apply(hasText, checker.expect(whole, 'text'), checker.expect(part, 'text'));
    return condition(isUntyped ? apply(firstKnown, inText, membership(checker, part, whole)) : inText);
  },
  ...phrases('contains', 'does not contain'),
};

export const hasRole: Operator = {
  check: (checker, person, role) => {
    const roles = { ...memberOf(person, 'roles', person.syntax, checker), syntax: person.syntax };
    if (role.each)
      return condition(
        apply(
          forSome,
          role.each((one) => membership(checker, one, roles)),
        ),
      );
    const held = (role.items ?? [role]).map((one) => membership(checker, one, roles));
    return condition(held.length === 1 && held[0] ? held[0] : apply(anyOf, ...held));
  },
  ...phrases('has the role', 'does not have the role'),
};
