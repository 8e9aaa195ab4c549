import { counted } from '../../english.js';
import { ownValue } from '../../json.js';
import { mapFreePaths, withSpan } from '../rewrite.js';
import { factsOf, subterms, type CheckedExpression, type Term } from '../checked.js';
import type { Read } from '../facts.js';
import { doubtAboutNumeral } from '../grouped-number.js';
import { BINARY_OPERATORS, FOLDS, FUNCTIONS, UNARY_OPERATORS } from '../operators/index.js';
import { connect } from '../operators/logic.js';
import type { Operator } from '../operators/operator.js';
import { printPath } from '../parse/spelling.js';
import { printExpression, printRead } from '../print.js';
import type { Expression, ExpressionProblem } from '../syntax.js';
import { isTooDeep, MAX_DEPTH, MAX_PARTS, operandsOf, TOO_DEEP, TOO_LARGE } from '../tree.js';
import type { ValueType } from '../value-type.js';
import { MAX_DIGITS, parseDecimal } from '../values/decimal.js';
import { ANY, BOOLEAN, DECIMAL, INTEGER, TEXT } from '../values/typed.js';
import { Checker, shown } from './checker.js';
import { warnOfDayAgainstInstant } from './day-against-instant.js';
import type { Environment, NamedValue } from './environment.js';
import { adviceOnFunction } from './function-names.js';
import { memberOf, RESERVED_NAMES, resolvePath, type Variables } from './names.js';
import { array, constant, INVALID, type Operand, type Typed } from './operand.js';

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

const LABEL_LENGTH = 200;
const MAX_ARGUMENTS = 64;
const COMPARISONS: readonly string[] = ['==', '!=', '<', '<=', '>', '>=', 'before', 'after', 'in'];

/** Named values are written out where they are used, each with its own nesting. */
const MAX_NESTING = 4 * MAX_DEPTH;

class ExpressionChecker extends Checker {
  /** The named values that were used, by how the expression spells them. */
  readonly values = new Map<string, CheckedExpression | undefined>();
  #nesting = 0;
  #openValues = 0;

  constructor(private readonly scope: Environment) {
    super(scope.timeZone, scope.tableNamed);
  }

  /** The warnings about a named value were given where it is defined. */
  override report(problem: ExpressionProblem): void {
    if (problem.severity === 'error' || this.#openValues === 0) super.report(problem);
  }

  operand(syntax: Expression, variables: Variables): Operand {
    const isBuried = this.#nesting++ >= MAX_NESTING;
    if (isBuried) this.report(TOO_DEEP);
    const typed = this.takePart() && !isBuried ? this.typed(syntax, variables) : INVALID;
    this.#nesting--;
    return { ...typed, syntax };
  }

  private typed(syntax: Expression, variables: Variables): Typed {
    const check = (part: Expression): Operand => this.operand(part, variables);
    switch (syntax.kind) {
      case 'literal':
        return this.literal(syntax);
      case 'number':
        return this.number(syntax);
      case 'path':
        return this.path(syntax, variables);
      case 'list':
        return listOf(syntax.items.map(check));
      case 'unary':
        return UNARY_OPERATORS[syntax.operator].check(this, check(syntax.operand));
      case 'binary':
        return syntax.operator === 'and' || syntax.operator === 'or'
          ? connect(this, syntax.operator, operandsOf(syntax).map(check))
          : this.binary(syntax, BINARY_OPERATORS[syntax.operator], check(syntax.left), check(syntax.right));
      case 'call':
        return syntax.name === 'enum' ? this.enumeration(syntax) : this.call(syntax, syntax.args.map(check));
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
    const doubt = syntax.span && doubtAboutNumeral(syntax.digits);
    if (doubt)
      this.report({ ...doubt, severity: 'warning', code: 'AMBIGUOUS_NUMBER', span: syntax.span, isAdvice: true });
    const digits = parseDecimal(syntax.digits)?.toString();
    if (digits) return { term: { kind: 'number', digits }, type: /^-?\d+$/.test(digits) ? INTEGER : DECIMAL };
    const message = `${syntax.digits.slice(0, 40)} cannot be held exactly.`;
    return this.error(syntax, 'INEXACT_NUMBER', message, `Use at most ${MAX_DIGITS} digits, between 1e-324 and 1e324.`);
  }

  private path(syntax: Of<'path'>, variables: Variables): Typed {
    const isPrevious = syntax.segments[0] === 'previous';
    const [name = '', ...members] = syntax.segments.slice(isPrevious ? 1 : 0);
    const { values } = this.scope;
    if (!values?.has(name) || (!isPrevious && variables.has(name)))
      return resolvePath(syntax, variables, this.scope, this);
    const value = values.get(name);
    const root = value ? this.namedValue(name, value, isPrevious, syntax) : INVALID;
    if (members.length > 0 && root.term.kind !== 'fact' && root.term !== INVALID.term && !root.memberNamed) {
      return this.error(syntax, 'TYPE_MISMATCH', `The value "${name}" is computed, so it has no members.`);
    }
    return members.reduce((parent, member) => memberOf(parent, member, syntax, this), root);
  }

  /** `previous.net` is what `net` comes to on the previous fields. */
  private namedValue(name: string, { tree }: NamedValue, isPrevious: boolean, at: Expression): Typed {
    const { fields, values } = this.scope;
    const before = (segments: readonly string[]): readonly string[] => {
      const [root = ''] = segments;
      return Object.hasOwn(fields, root) || values?.has(root) ? ['previous', ...segments] : segments;
    };
    const text = printPath(isPrevious ? ['previous', name] : [name]);
    const isFirstUse = !this.values.has(text);
    // It takes its place before the values that it reads.
    if (isFirstUse) this.values.set(text, undefined);
    this.#openValues++;
    const operand = this.operand(withSpan(isPrevious ? mapFreePaths(tree, before) : tree, at.span), new Map());
    this.#openValues--;
    const { term, type } = operand;
    if (isFirstUse && roomAfter(term, MAX_PARTS) >= 0) {
      this.values.set(text, { text, type, reads: readsOf(term), term });
      this.reliesOn.add(`${printPath([name])} is ${printExpression(tree)}`);
    }
    return operand;
  }

  private binary(syntax: Of<'binary'>, operator: Operator, left: Operand, right: Operand): Typed {
    if (!COMPARISONS.includes(syntax.operator)) return operator.check(this, left, right);
    warnOfDayAgainstInstant(this, [left, right], ([a = syntax.left, b = syntax.right]) => ({
      ...syntax,
      left: a,
      right: b,
    }));
    return operator.check(this, labelled(left), labelled(right));
  }

  private enumeration(syntax: Of<'call'>): Typed {
    const [name, extra] = syntax.args;
    if (name?.kind !== 'literal' || typeof name.value !== 'string' || extra) {
      return this.error(syntax, 'WRONG_ARGUMENTS', 'These are not the arguments of enum.', "Write enum('Name').");
    }
    const values = this.scope.enumValues?.(name.value);
    if (!values) return this.error(syntax, 'DANGLING_REFERENCE', `There is no Enum "${name.value}".`);
    this.reliesOn.add(`${printExpression(syntax)} is ${JSON.stringify(values)}`);
    // Each item points at the call, which tells it from an option that the author wrote out.
    return listOf(values.map((value) => ({ ...this.literal({ kind: 'literal', value, span: syntax.span }), syntax })));
  }

  private call(syntax: Of<'call'>, args: readonly Operand[]): Typed {
    const { name } = syntax;
    const called = ownValue(FUNCTIONS, name);
    if (!called)
      return this.error(syntax, 'UNKNOWN_FUNCTION', `There is no function "${name}".`, adviceOnFunction(name));
    const { parameters, optional = 0, variadic = false } = called;
    const [least, most] = [parameters.length - optional, variadic ? MAX_ARGUMENTS : parameters.length];
    if (args.length < least || args.length > most) {
      const message = `${name} takes ${least < most ? `${least} to ` : ''}${counted(most, 'argument')}, not ${args.length}.`;
      return this.error(
        syntax,
        'WRONG_ARGUMENTS',
        message,
        `Write ${name}(${parameters.join(', ')}${variadic ? ', ..' : ''}).`,
      );
    }
    if (name === 'during') warnOfDayAgainstInstant(this, args, (sides) => ({ ...syntax, args: sides }));
    const result = called.check(this, ...args);
    return syntax.member === undefined ? result : memberOf(result, syntax.member, syntax, this);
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

/** A named value is shown under its name, and a condition by what it compares. */
function labelled(side: Operand): Operand {
  const { term, type, syntax } = side;
  if (term.kind !== 'apply' || type.kind === 'boolean' || syntax.kind === 'path' || isFixed(syntax)) return side;
  return { ...side, term: { ...term, label: { text: shown(side, LABEL_LENGTH), type } } };
}

function isFixed(syntax: Expression): boolean {
  const isToday = syntax.kind === 'call' && syntax.name === 'today';
  return syntax.kind !== 'path' && !isToday && operandsOf(syntax).every(isFixed);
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
  scope: Environment,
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
  const values = [...checker.values.values()].filter((value) => value !== undefined);
  const reliesOn = [...checker.reliesOn].sort();
  const checked = {
    text: printExpression(expression),
    type,
    reads: readsOf(term),
    term,
    ...(values.length > 0 && { values }),
    ...(reliesOn.length > 0 && { reliesOn }),
  };
  return { checked, problems: checker.problems };
}
