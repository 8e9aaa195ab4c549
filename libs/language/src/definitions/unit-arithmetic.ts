import type { Expression } from '../expression/index.js';
import { list } from '../lowering/trees.js';
import { aligned, fromBase, inUnit, keepingUnit, type Measured, times } from './measured.js';
import { describeUnit, type Unit } from './units.js';

type Binary = Extract<Expression, { kind: 'binary' }>;
type Call = Extract<Expression, { kind: 'call' }>;
export type Refuse = (at: Expression, code: string, message: string, suggestion?: string) => void;

const ROUNDINGS: readonly string[] = ['round', 'floor', 'ceil'];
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
  if (operator === '+' || operator === '-' || operator === '%') return inOneUnit(node, [left, right], of, refuse);
  const unit = COMPARISONS.includes(operator) && sharedUnit([left, right], node, refuse);
  return unit ? { tree: of(aligned([left, right], unit).trees) } : plain;
}

function inBaseOf(operands: readonly Measured[], target: Unit): Expression[] {
  return operands.map(({ tree, inBase }) => inBase?.(target) ?? times(tree, target.factor));
}

export function measureMembership(node: Binary, operands: readonly Measured[], refuse: Refuse): Measured {
  const unit = sharedUnit(operands, node, refuse);
  const [left = node.left, ...items] = unit ? aligned(operands, unit).trees : operands.map(({ tree }) => tree);
  return { tree: { ...node, left, right: { ...list(items), span: node.right.span } } };
}

/** Choices, absolute values and rounding keep the unit of their operands. Other functions give a plain result. */
export function measureCall(node: Call, args: readonly Measured[], refuse: Refuse): Measured {
  const of = (trees: readonly Expression[]): Expression => ({ ...node, args: trees });
  const trees = args.map(({ tree }) => tree);
  const [first] = args;
  if (node.name === 'if')
    return inOneUnit(node, args.slice(1), (results) => of([...trees.slice(0, 1), ...results]), refuse);
  if (node.name === 'coalesce') return inOneUnit(node, args, of, refuse);
  if (!first?.inBase) return { tree: of(trees) };
  if (node.name === 'abs') return keepingUnit(first, (tree) => of([tree, ...trees.slice(1)]));
  if (!ROUNDINGS.includes(node.name)) return { tree: of(trees) };
  if (first.unit) return inUnit(of(trees), first.unit);
  const inBase = (): Expression => {
    refuse(node, 'UNIT_MISMATCH', `The result of ${node.name} has no known unit.`, "Use convert(x, 'unit') inside it.");
    return of(trees);
  };
  return { tree: of(trees), inBase };
}

/** Numbers that are added, or of which one is chosen, are first brought to one unit. */
function inOneUnit(
  node: Expression,
  operands: readonly Measured[],
  of: (trees: readonly Expression[]) => Expression,
  refuse: Refuse,
): Measured {
  const unit = sharedUnit(operands, node, refuse);
  if (!unit) {
    const tree = of(operands.map((one) => one.tree));
    return operands.some(({ inBase }) => inBase)
      ? { tree, inBase: (target) => of(inBaseOf(operands, target)) }
      : { tree };
  }
  const { trees, areInBase } = aligned(operands, unit);
  return areInBase ? fromBase(of(trees), unit) : inUnit(of(trees), unit);
}
