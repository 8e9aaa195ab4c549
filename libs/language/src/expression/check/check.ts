import { didYouMean } from '../../diagnostic.js';
import { counted } from '../../english.js';
import { ownValue } from '../../json.js';
import { factsOf, subterms, type CheckedExpression, type Term } from '../checked.js';
import type { Read } from '../facts.js';
import { BINARY_OPERATORS, FOLDS, FUNCTIONS, UNARY_OPERATORS } from '../operators/index.js';
import { connect } from '../operators/logic.js';
import { printExpression, printRead } from '../print.js';
import type { Expression, ExpressionProblem } from '../syntax.js';
import { isTooDeep, operandsOf, TOO_DEEP } from '../tree.js';
import type { Scope, ValueType } from '../value-type.js';
import { MAX_DIGITS, parseDecimal } from '../values/decimal.js';
import { ANY, BOOLEAN, DECIMAL, INTEGER, TEXT } from '../values/typed.js';
import { Checker } from './checker.js';
import { RESERVED_NAMES, resolvePath, type Variables } from './names.js';
import { array, constant, INVALID, type Operand, type Typed } from './operand.js';

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** Written lists are unrolled, so a short text can ask for a great deal. */
const MAX_PARTS = 100_000;
const TOO_LARGE = { ...TOO_DEEP, message: `The expression unrolls into more than ${MAX_PARTS} parts.` };

class ExpressionChecker extends Checker {
  #room = MAX_PARTS;

  constructor(private readonly scope: Scope) {
    super();
  }

  operand(syntax: Expression, variables: Variables): Operand {
    const fits = this.#room-- > 0;
    if (!fits) this.report(TOO_LARGE);
    const { term, type, items, overInstants } = fits ? this.typed(syntax, variables) : INVALID;
    return { term, type, items, overInstants, syntax };
  }

  private typed(syntax: Expression, variables: Variables): Typed {
    const check = (part: Expression): Operand => this.operand(part, variables);
    switch (syntax.kind) {
      case 'literal':
        return this.literal(syntax);
      case 'number':
        return this.number(syntax);
      case 'path':
        return resolvePath(syntax, variables, this.scope, this);
      case 'list':
        return listOf(syntax.items.map(check));
      case 'unary':
        return UNARY_OPERATORS[syntax.operator].check(this, check(syntax.operand));
      case 'binary':
        return syntax.operator === 'and' || syntax.operator === 'or'
          ? connect(this, syntax.operator, operandsOf(syntax).map(check))
          : BINARY_OPERATORS[syntax.operator].check(this, check(syntax.left), check(syntax.right));
      case 'call':
        return this.call(syntax, syntax.args.map(check));
      default:
        return this.fold(syntax, variables);
    }
  }

  private literal(syntax: Of<'literal'>): Typed {
    const { value } = syntax;
    if (typeof value !== 'string') return { term: constant(value), type: value === null ? ANY : BOOLEAN };
    if (value.isWellFormed() && !value.includes('\0')) return { term: constant(value), type: TEXT };
    return this.error(syntax, 'INVALID_TEXT', 'Text cannot hold NUL or half of a surrogate pair.');
  }

  private number(syntax: Of<'number'>): Typed {
    const digits = parseDecimal(syntax.digits)?.toString();
    if (digits) return { term: { kind: 'number', digits }, type: /^-?\d+$/.test(digits) ? INTEGER : DECIMAL };
    const message = `${syntax.digits.slice(0, 40)} cannot be held exactly.`;
    return this.error(syntax, 'INEXACT_NUMBER', message, `Use at most ${MAX_DIGITS} digits, between 1e-324 and 1e324.`);
  }

  private call(syntax: Of<'call'>, args: readonly Operand[]): Typed {
    const called = ownValue(FUNCTIONS, syntax.name);
    if (!called) {
      const names = Object.keys(FUNCTIONS);
      const advice = didYouMean(syntax.name, names) ?? `The functions are ${names.join(', ')}.`;
      return this.error(syntax, 'UNKNOWN_FUNCTION', `There is no function "${syntax.name}".`, advice);
    }
    const { length } = called.parameters;
    if (args.length === length) return called.check(this, ...args);
    const message = `${syntax.name} takes ${counted(length, 'argument')}, not ${args.length}.`;
    return this.error(syntax, 'WRONG_ARGUMENTS', message, `Write ${syntax.name}(${called.parameters.join(', ')}).`);
  }

  private fold(syntax: Of<'quantifier' | 'aggregate'>, variables: Variables): Typed {
    if (RESERVED_NAMES.includes(syntax.variable)) {
      this.error(syntax, 'RESERVED_NAME', `"${syntax.variable}" is reserved, and cannot name the items of a list.`);
    }
    const forItem = (part: Expression | undefined) =>
      part && ((item: Operand) => this.operand(part, new Map(variables).set(syntax.variable, item)));
    const [name, where] = syntax.kind === 'aggregate' ? [syntax.aggregate, syntax.where] : [syntax.quantifier];
    const list = this.operand(syntax.list, variables);
    return FOLDS[name].check(this, { list, where: forItem(where), body: forItem(syntax.body) });
  }
}

function listOf(items: readonly Operand[]): Typed {
  const first = items[0]?.type ?? ANY;
  const shared = first.kind === 'number' ? DECIMAL : first;
  const of = items.every(({ type }) => type.kind === first.kind) ? shared : ANY;
  return { term: array(items.map(({ term }) => term)), type: { kind: 'list', of }, items };
}

/** Terms share parts, so this counts down and stops rather than measuring the whole. */
function roomAfter(term: Term, room: number): number {
  return subterms(term).reduce((left, part) => (left < 0 ? left : roomAfter(part, left)), room - 1);
}

function readsOf(term: Term): Read[] {
  const reads = new Map<string, Read>();
  for (const { root, segments } of factsOf(term)) {
    if (typeof root === 'number') continue;
    const read = { source: root, segments };
    reads.set(printRead(read), read);
  }
  return [...reads.values()];
}

/** Resolves names and types. Where `problems` holds an error, `checked` must not be enforced. */
export function checkExpression(
  expression: Expression,
  scope: Scope,
  expected: ValueType['kind'] = 'any',
): { checked: CheckedExpression; problems: ExpressionProblem[] } {
  const refused = (problem: ExpressionProblem) => ({
    checked: { text: 'null', reads: [], ...INVALID },
    problems: [{ ...problem, span: expression.span }],
  });
  if (isTooDeep(expression)) return refused(TOO_DEEP);
  const checker = new ExpressionChecker(scope);
  const operand = checker.operand(expression, new Map());
  const { term, type } = operand;
  if (roomAfter(term, MAX_PARTS) < 0) return refused(TOO_LARGE);
  if (expected === 'instant') checker.instant(operand);
  else checker.expect(operand, expected);
  const checked = { text: printExpression(expression), type, reads: readsOf(term), term };
  return { checked, problems: checker.problems };
}
