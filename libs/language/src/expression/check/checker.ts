import type { Term } from '../checked.js';
import { printExpression } from '../print.js';
import type { Expression, ExpressionProblem } from '../syntax.js';
import type { ValueType } from '../value-type.js';
import { parseInstant } from '../values/instant.js';
import { itemType, KIND_NAMES } from '../values/typed.js';
import { array, INVALID, isPath, textLiteral, viewed, type Operand, type Typed } from './operand.js';

export function shown({ syntax }: Operand): string {
  const text = printExpression(syntax);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

/** What an operator needs to check its operands: it gathers the problems, and knows how deep in lists it stands. */
export class Checker {
  readonly #problems = new Map<string, ExpressionProblem>();
  #depth = 0;

  get problems(): ExpressionProblem[] {
    return [...this.#problems.values()].sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  }

  /** A body is checked once for each item of a written list, so the same problem may arrive again. */
  report(problem: ExpressionProblem): void {
    this.#problems.set(`${problem.span?.start ?? ''} ${problem.message}`, problem);
  }

  error(at: Expression, code: string, message: string, suggestion?: string): Typed {
    this.report({ severity: 'error', code, message, span: at.span, ...(suggestion && { suggestion }) });
    return INVALID;
  }

  /** The operand's term, with an error if it cannot be of that kind. */
  expect(operand: Operand, kind: ValueType['kind'], suggestion?: string): Term {
    const actual = operand.type.kind;
    if (kind === 'any' || actual === 'any' || actual === kind) return operand.term;
    const message = `Expected ${KIND_NAMES[kind]}, but ${shown(operand)} is ${KIND_NAMES[actual]}.`;
    return this.error(operand.syntax, 'TYPE_MISMATCH', message, suggestion).term;
  }

  /** The operand as an instant. Text is read as a date: a literal now, a fact when it arrives. */
  instant(operand: Operand): Term {
    const text = textLiteral(operand);
    if (text !== undefined) {
      const instant = parseInstant(text);
      if (instant !== undefined) return { kind: 'number', digits: instant.toString() };
      const advice = "Write it like '2026-01-31' or '2026-01-31T09:30:00Z'.";
      return this.error(operand.syntax, 'INVALID_DATE', `${shown(operand)} is not an ISO 8601 date.`, advice).term;
    }
    if (isPath(operand) && ['any', 'text'].includes(operand.type.kind)) return viewed(operand.term, 'instant');
    return operand.overInstants ?? this.expect(operand, 'instant');
  }

  /** The array of `body` for every item of `list`. A list that is written out is unrolled. */
  each(list: Operand, body: (item: Operand) => Term): Term {
    if (list.items) return array(list.items.map(body));
    const depth = ++this.#depth;
    const type = itemType(list.type);
    const declared = isPath(list) && list.term.declared;
    const term: Term = { kind: 'fact', root: depth, segments: [], view: 'value', type, declared, inObject: false };
    const result = body({ term, type, syntax: list.syntax });
    this.#depth--;
    this.expect(list, 'list');
    return isPath(list) ? { kind: 'each', list: viewed(list.term, 'items'), depth, body: result } : INVALID.term;
  }
}
