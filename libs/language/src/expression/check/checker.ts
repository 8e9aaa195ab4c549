import type { FactTerm, Term } from '../checked.js';
import { printExpression } from '../print.js';
import type { Expression, ExpressionProblem } from '../syntax.js';
import { MAX_PARTS, TOO_LARGE } from '../tree.js';
import type { ValueType } from '../value-type.js';
import { DAY, parseDay } from '../values/calendar.js';
import { DATE_LENGTH, parseInstant } from '../values/instant.js';
import { UTC } from '../values/time-zone.js';
import { itemType, KIND_NAMES } from '../values/typed.js';
import type { Environment } from './environment.js';
import { array, constant, INVALID, isPath, numeral, textLiteral, viewed } from './operand.js';
import type { DateReading, Operand, Typed } from './operand.js';

export function shown({ syntax }: Operand, most = 60): string {
  const text = printExpression(syntax);
  return text.length > most ? `${text.slice(0, most - 1).toWellFormed()}…` : text;
}

/** What an operator needs to check its operands: it gathers the problems, and knows how deep in lists it stands. */
export class Checker {
  readonly reliesOn = new Set<string>();
  readonly #problems = new Map<string, ExpressionProblem>();
  #depth = 0;
  #room = MAX_PARTS;

  constructor(
    private readonly zone = UTC,
    readonly tableNamed: NonNullable<Environment['tableNamed']> = () => undefined,
  ) {}

  get timeZone(): string {
    if (this.zone !== UTC) this.reliesOn.add(`time zone ${this.zone}`);
    return this.zone;
  }

  get problems(): ExpressionProblem[] {
    return [...this.#problems.values()].sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  }

  /** A body is checked once for each item of a written list, so the same problem may arrive again. */
  report(problem: ExpressionProblem): void {
    this.#problems.set(`${problem.span?.start ?? ''} ${problem.message}`, problem);
  }

  /** Counts one more part of the expression. False, with an error, once there are too many. */
  takePart(): boolean {
    if (this.#room-- <= 0) this.report(TOO_LARGE);
    return this.#room >= 0;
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

  /** A number that must be whole and within bounds. Any but a literal is checked when it arrives. */
  whole(operand: Operand, least = -Infinity, most = Infinity): Term {
    const term = this.expect(operand, 'number');
    const value = term.kind === 'number' ? Number(term.digits) : undefined;
    if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return term;
    const bounds = (least > -Infinity ? ` from ${least}` : '') + (most < Infinity ? ` to ${most}` : '');
    return this.error(operand.syntax, 'WRONG_ARGUMENTS', `Expected a whole number${bounds}, not ${shown(operand)}.`)
      .term;
  }

  /** The operand as an instant. Text is read as a date: a literal now, a fact when it arrives. */
  instant(operand: Operand): Term {
    return this.date(operand, 'instant');
  }

  date(operand: Operand, reading: DateReading): Term {
    const { term, type, branches, readAs } = operand;
    const text = textLiteral(operand);
    if (text !== undefined) return this.dateLiteral(operand, text, reading);
    if (type.kind === 'instant' && (type.dateOnly || reading === 'instant')) return term;
    if (!['any', 'text', 'instant'].includes(type.kind)) return this.expect(operand, 'instant');
    if (term.kind === 'fact') return this.dateFact(term, reading);
    return branches?.((branch) => this.date(branch, reading)) ?? readAs?.(reading) ?? this.expect(operand, 'instant');
  }

  dateFact(fact: FactTerm, reading: DateReading): FactTerm {
    if (reading === 'plain_day') return { ...fact, view: 'value', type: DAY };
    return reading === 'day' ? { ...viewed(fact, 'day'), timeZone: this.timeZone } : viewed(fact, 'instant');
  }

  private dateLiteral(operand: Operand, text: string, reading: DateReading): Term {
    const date = reading === 'day' ? parseDay(text, this.timeZone) : parseInstant(text);
    if (date !== undefined)
      return reading === 'plain_day' && text.length > DATE_LENGTH ? constant(null) : numeral(date);
    const advice = "Write it like '2026-01-31' or '2026-01-31T09:30:00Z'.";
    return this.error(operand.syntax, 'INVALID_DATE', `${shown(operand)} is not an ISO 8601 date.`, advice).term;
  }

  /** The array of `body` for every item of `list`. A list that is written out is unrolled. */
  each(list: Operand, body: (item: Operand) => Term): Term {
    if (list.items) return array(list.items.map(body));
    if (list.each) return list.each(body);
    if (list.branches) return list.branches((branch) => this.each(branch, body));
    const depth = ++this.#depth;
    const type = itemType(list.type);
    const declared = isPath(list) && list.term.declared;
    const term: Term = { kind: 'fact', root: depth, segments: [], view: 'value', type, declared, inObject: false };
    const result = body({ term, type, syntax: list.syntax });
    this.#depth--;
    this.expect(list, 'list');
    if (isPath(list)) return { kind: 'each', list: viewed(list.term, 'items'), depth, body: result };
    if (list.member) {
      const message = `A rule cannot go through the items of ${shown(list)}.`;
      this.error(list.syntax, 'WRONG_ARGUMENTS', message, 'Name the list by its path, or choose one with if(..).');
    }
    return INVALID.term;
  }
}
