import Big from 'big.js';
import type { Expression } from '../expression/index.js';
import { parseDecimal } from '../expression/values/decimal.js';
import { binary, call, list, literal, numeral } from '../lowering/trees.js';
import { convertExactly, type Unit, type Units } from './units.js';

/** A part of an expression, with what is known about its unit. A plain number has neither `unit` nor `inBase`. */
export interface Measured {
  /** The number as it stands, in whatever unit it has. */
  readonly tree: Expression;
  /** Absent where only the facts will tell, as for a flow's quantity. */
  readonly unit?: Unit;
  /** The number in the base of `target`. It takes only multiplication, and so is exact. */
  readonly inBase?: (target: Unit) => Expression;
  /** Whether `tree` may have been rounded. */
  readonly isConverted?: boolean;
}

export function times(tree: Expression, factor: Big): Expression {
  if (factor.eq(1)) return tree;
  const isConstant = tree.kind === 'number' && parseDecimal(tree.digits) !== undefined;
  const product = isConstant
    ? numeral(factor.times(tree.digits).toFixed())
    : binary(tree, '*', numeral(factor.toFixed()));
  return { ...product, span: tree.span };
}

export function inUnit(tree: Expression, unit: Unit): Measured {
  return { tree, unit, inBase: () => times(tree, unit.factor) };
}

/** A number whose unit is the text at `symbol`. It is unknown in a base that this unit does not convert to. */
export function inUnitAt(tree: Expression, symbol: Expression, units: Units): Measured {
  const inBase = ({ base }: Unit): Expression => {
    const family = units.familyOf(base);
    const symbols = list(family.map((unit) => literal(unit.symbol)));
    const factors = list(family.map((unit) => numeral(unit.factor.toFixed())));
    return { ...binary(tree, '*', call('lookup', symbol, symbols, factors)), span: tree.span };
  };
  return { tree, inBase };
}

/** A plain number is taken to be in `unit` already. */
export function converted(measured: Measured, unit: Unit): Measured {
  if (!measured.inBase) return inUnit(measured.tree, unit);
  return fromBase(measured.inBase(unit), unit);
}

export function fromBase(inBase: Expression, unit: Unit): Measured {
  const reciprocal = convertExactly(1, { ...unit, factor: new Big(1) }, unit);
  const tree = reciprocal ? times(inBase, reciprocal) : binary(inBase, '/', numeral(unit.factor.toFixed()));
  return { tree, unit, inBase: () => inBase, isConverted: true };
}

/** The operands as numbers of one unit: `unit` itself, or else its base. */
export function aligned(operands: readonly Measured[], unit: Unit): { trees: Expression[]; areInBase: boolean } {
  const isAsWritten = (one: Measured): boolean => !one.inBase || (one.unit?.symbol === unit.symbol && !one.isConverted);
  if (operands.every(isAsWritten)) return { trees: operands.map(({ tree }) => tree), areInBase: false };
  const isNull = ({ tree }: Measured): boolean => tree.kind === 'literal' && tree.value === null;
  const trees = operands.map((one) => one.inBase?.(unit) ?? (isNull(one) ? one.tree : times(one.tree, unit.factor)));
  return { trees, areInBase: true };
}

/** The result of a step that keeps the unit of its operand, such as a sum or a doubling. */
export function keepingUnit(operand: Measured, step: (tree: Expression) => Expression): Measured {
  const { tree, inBase } = operand;
  return { ...operand, tree: step(tree), inBase: inBase && ((target) => step(inBase(target))) };
}
