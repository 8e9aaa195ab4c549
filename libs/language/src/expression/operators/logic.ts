import type { Checker } from '../check/checker.js';
import type { Operand, Typed } from '../check/operand.js';
import type { Value } from '../values/value.js';
import { apply, condition, isBoolean, type Operator, type Primitive } from './operator.js';

/** Kleene's `and` and `or`: one `decisive` operand settles the result, whatever the others are. */
function connective(name: string, decisive: boolean): Primitive {
  const [settled, otherwise] = [String(decisive), String(!decisive)];
  return {
    name,
    decisive,
    variadic: true,
    accepts: isBoolean,
    closure:
      (...operands) =>
      (frames) => {
        let result: Value = !decisive;
        for (const operand of operands) {
          const value = operand(frames);
          if (value === decisive) return decisive;
          if (typeof value !== 'boolean') result = undefined;
        }
        return result;
      },
    rego: `${name}(conditions) := ${settled} if {
	conditions[_] == ${settled}
} else := unknown if {
	conditions[_] != ${otherwise}
} else := ${otherwise}`,
  };
}

/** The same for two operands, which is the usual case and needs no array. */
function pairwise(name: string, decisive: boolean): Primitive {
  const [settled, otherwise] = [String(decisive), String(!decisive)];
  return {
    name,
    decisive,
    accepts: isBoolean,
    closure: (left, right) => (frames) => {
      const a = left(frames);
      if (a === decisive) return decisive;
      const b = right(frames);
      return b === decisive || (typeof a === 'boolean' && typeof b === 'boolean') ? b : undefined;
    },
    rego: `${name}(a, b) := ${settled} if {
	a == ${settled}
} else := ${settled} if {
	b == ${settled}
} else := ${otherwise} if {
	a == ${otherwise}
	b == ${otherwise}
} else := unknown`,
  };
}

export const both = pairwise('both', false);
export const either = pairwise('either', true);
export const allOf = connective('all_of', false);
export const anyOf = connective('any_of', true);

export const negation: Primitive = {
  name: 'negation',
  accepts: isBoolean,
  closure: (operand) => (frames) => {
    const a = operand(frames);
    return typeof a === 'boolean' ? !a : undefined;
  },
  rego: 'negation(a) := true if {\n\ta == false\n} else := false if {\n\ta == true\n} else := unknown',
};

/** For an operator whose meaning depends on a type that only the facts will tell. */
export const firstKnown: Primitive = {
  name: 'first_known',
  closure: (first, second) => (frames) => {
    const a = first(frames);
    return a === undefined ? second(frames) : a;
  },
  rego: 'first_known(a, b) := b if {\n\tis_object(a)\n} else := a',
};

export const LOGIC_PRIMITIVES = [both, either, allOf, anyOf, negation, firstKnown];

export function connect(checker: Checker, operator: 'and' | 'or', operands: readonly Operand[]): Typed {
  const args = operands.map((operand) => checker.expect(operand, 'boolean'));
  const [ofTwo, ofMany] = operator === 'and' ? [both, allOf] : [either, anyOf];
  return condition({ kind: 'apply', primitive: (args.length === 2 ? ofTwo : ofMany).name, args });
}

export const not: Operator = {
  check: (checker, operand) => condition(apply(negation, checker.expect(operand, 'boolean'))),
  says: (a) => `it is not the case that ${a}`,
};
