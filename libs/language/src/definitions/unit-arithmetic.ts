import type { Expression } from '../expression/index.js';
import { list } from '../lowering/trees.js';
import { aligned, fromBase, inUnit, keepingUnit, type Measured, times } from './measured.js';
import { describeUnit, type Unit } from './units.js';

type Binary = Extract<Expression, { kind: 'binary' }>;
export type Refuse = (at: Expression, code: string, message: string, suggestion?: string) => void;

const COMPARISONS: readonly string[] = ['==', '!=', '<', '<=', '>', '>='];

/** The unit of the first operand that has one, after refusing those that do not convert to it. */
export function sharedUnit(
  operands: readonly Pick<Measured, 'unit'>[],
  at: Expression,
  refuse: Refuse,
): Unit | undefined {
  const [first, ...others] = operands.flatMap(({ unit }) => unit ?? []);
  const stranger = others.find(({ base }) => base !== first?.base);
  if (first && stranger) {
    const isAlike = first.dimension?.toLowerCase() === stranger.dimension?.toLowerCase();
    const message = `${describeUnit(first)} and ${describeUnit(stranger)} do not convert into each other.`;
    refuse(at, 'UNIT_MISMATCH', message, isAlike ? 'Declare one as a Unit with the other as its base.' : undefined);
  }
  return first;
}

export function measureBinary(node: Binary, left: Measured, right: Measured, refuse: Refuse): Measured {
  const of = ([first = left.tree, second = right.tree]: readonly Expression[]): Expression => ({
    ...node,
    left: first,
    right: second,
  });
  const { operator } = node;
  const plain = { tree: of([]) };
  if (operator === '*' || operator === '/') {
    if (!right.inBase) return keepingUnit(left, (tree) => of([tree]));
    if (!left.inBase) return operator === '*' ? keepingUnit(right, (tree) => of([left.tree, tree])) : plain;
    // Of two members of an instance, one is most likely a plain count. Where it is not the one assumed, the result is unknown.
    if (!right.unit && (operator === '*' || !left.unit)) return keepingUnit(left, (tree) => of([tree]));
    if (!left.unit && operator === '*') return keepingUnit(right, (tree) => of([left.tree, tree]));
    // A product of two units, or a quotient such as a price for each kilogram, is a plain number.
    const unit = left.unit ?? right.unit;
    const isRatio = operator === '/' && unit && unit.base === (right.unit ?? unit).base;
    return isRatio ? { tree: of(aligned([left, right], unit).trees) } : plain;
  }
  const isSum = operator === '+' || operator === '-';
  if (!isSum && !COMPARISONS.includes(operator)) return plain;
  const unit = sharedUnit([left, right], node, refuse);
  if (!unit) {
    const isOpen = isSum && (left.inBase ?? right.inBase);
    return isOpen ? { ...plain, inBase: (target) => of(inBaseOf([left, right], target)) } : plain;
  }
  const { trees, areInBase } = aligned([left, right], unit);
  if (!isSum) return { tree: of(trees) };
  return areInBase ? fromBase(of(trees), unit) : inUnit(of(trees), unit);
}

function inBaseOf(operands: readonly Measured[], target: Unit): Expression[] {
  return operands.map(({ tree, inBase }) => inBase?.(target) ?? times(tree, target.factor));
}

export function measureMembership(node: Binary, operands: readonly Measured[], refuse: Refuse): Measured {
  const unit = sharedUnit(operands, node, refuse);
  const [left = node.left, ...items] = unit ? aligned(operands, unit).trees : operands.map(({ tree }) => tree);
  return { tree: { ...node, left, right: { ...list(items), span: node.right.span } } };
}
