import { printExpression } from '../print.js';
import { shown, type Checker } from './checker.js';
import { isDay, type Operand } from './operand.js';
import type { Expression } from '../syntax.js';

const isInstant = ({ type, mayBeDay }: Operand): boolean => type.kind === 'instant' && !type.dateOnly && !mayBeDay;

/** `now after valid_to` is true at noon on the last valid day. The mend is the same comparison of days. */
export function warnOfDayAgainstInstant(
  checker: Checker,
  operands: readonly Operand[],
  comparing: (sides: Expression[]) => Expression,
): void {
  const [day, instant] = [operands.flatMap((one) => one.items ?? one).find(isDay), operands.find(isInstant)];
  if (!day || !instant) return;
  const mended = comparing(
    operands.map((operand): Expression => {
      const { syntax } = operand;
      if (!isInstant(operand)) return syntax;
      const isNow = syntax.kind === 'path' && syntax.segments.join() === 'now';
      return isNow ? { kind: 'call', name: 'today', args: [] } : { kind: 'call', name: 'date', args: [syntax] };
    }),
  );
  checker.report({
    severity: 'warning',
    code: 'DAY_AGAINST_INSTANT',
    isAdvice: true,
    message: `${shown(instant)} is an instant and ${shown(day)} is a day, which is compared as its first moment in UTC.`,
    suggestion: `To compare days, write: ${printExpression(mended)}`,
    span: mended.span,
  });
}
