import { RESERVED_NAMES, checkExpression, printExpression } from '../expression/index.js';
import type { Environment, Expression, ExpressionProblem } from '../expression/index.js';
import { placesReadBy } from '../expression/places.js';
import { operandsOf } from '../expression/tree.js';
import type { ItemQuote } from '../program/program.js';
import { exists, isNull } from './trees.js';

type Path = Extract<Expression, { kind: 'path' }>;
type Loop = Extract<Expression, { variable: string }>;

/** For each loop with that variable: the loops around it, and then itself. */
function loopsNamed(variable: string, tree: Expression, around: readonly Loop[] = []): Loop[][] {
  const loops = 'variable' in tree ? [...around, tree] : around;
  if ('variable' in tree && tree.variable === variable) return [[...loops]];
  return operandsOf(tree).flatMap((operand) => loopsNamed(variable, operand, loops));
}

/** The quote, if `path` starts at a variable of the condition. A field, a fact or a value of that name comes first. */
export function itemQuoteOf(
  path: Path,
  condition: Expression,
  scope: Environment,
): { quote: ItemQuote; problems: ExpressionProblem[] } | undefined {
  const [variable = '', ...member] = path.segments;
  const isTaken = [scope.fields, scope.facts].some((names) => Object.hasOwn(names, variable));
  if (isTaken || scope.values?.has(variable) || RESERVED_NAMES.includes(variable)) return undefined;
  const within = (loops: readonly Loop[], read: Expression): ReturnType<typeof checkExpression> =>
    checkExpression(
      loops.reduceRight((body, loop) => exists(loop.variable, loop.list, body), isNull(read)),
      { ...scope, warnOfUndeclared: false },
    );
  const found = loopsNamed(variable, condition).filter((loops) => loops.every(({ list }) => list.kind === 'path'));
  const [first] = found;
  if (!first) return undefined;
  const lists = found.flatMap((loops) => {
    const item = placesReadBy(within(loops, { kind: 'path', segments: [variable] }).checked).at(-1);
    return item ? [{ source: item.source, segments: item.segments }] : [];
  });
  const problems = within(first, path).problems.filter(({ span }) => span === path.span);
  return { quote: { text: printExpression(path), lists, member }, problems };
}
