import type { ConstantTerm, FactTerm, Term } from '../expression/checked.js';
import type { Read } from '../expression/facts.js';
import { primitiveNamed } from '../expression/operators/index.js';
import { constantValue } from '../expression/run/compile.js';
import { Layout, type Slot } from '../expression/run/layout.js';
import { keyOf } from '../expression/run/sharing.js';
import type { TypedNames, ValueType } from '../expression/value-type.js';
import { ANY } from '../expression/values/typed.js';
import type { Frames, Value } from '../expression/values/value.js';
import { ownValue } from '../json.js';
import { FALSE, TRUE, UNKNOWN, type Condition, type Formula, type Test, type Verdicts } from './formula.js';
import { isPlainInstant, isPlainNumber, isPlainText, type Landmarks } from './samples.js';
import { opaqueCondition, opaquePair, opaqueValue, pathOf, pathVariable, type Variable } from './variable.js';

const CONNECTIVES = new Map<string, 'and' | 'or'>([
  ['both', 'and'],
  ['all_of', 'and'],
  ['either', 'or'],
  ['any_of', 'or'],
]);
const COMPARISONS = new Set(['equals', 'one_of', 'less_than', 'at_most', 'more_than', 'at_least']);
const PLAIN_FACT_KEYS = new Set(['kind', 'root', 'segments', 'view', 'type', 'declared', 'inObject']);
const NO_LANDMARKS: Landmarks = { texts: [], numbers: [], instants: [] };
const NO_FRAMES: Frames = [];

type Scalar = Exclude<ConstantTerm, { kind: 'collection' | 'table' }>;

/** A side of a comparison that varies, and where a sample holds its value. */
interface Operand {
  readonly variable: Variable;
  readonly place: Slot | number;
  readonly isInstant?: boolean;
}

const verdictOf = (value: Value): Verdicts => (value === true ? TRUE : value === false ? FALSE : UNKNOWN);

/** Turns the terms of one program into formulas over shared variables. Tests run the engine's own primitives. */
export class Translator {
  readonly #layout = new Layout();
  readonly #variables = new Map<string, Variable>();
  readonly #conditions = new Map<Term, Condition>();
  readonly #leaves = new Map<string, Formula>();
  readonly #operands = new Map<string, Operand>();

  constructor(private readonly fields: TypedNames) {}

  conditionOf(term: Term): Condition {
    const known = this.#conditions.get(term);
    if (known) return known;
    const tests: Test[] = [];
    const formula = this.formulaOf(term, tests);
    const condition = { formula, tests, variables: new Set(tests.map(({ variable }) => variable)) };
    this.#conditions.set(term, condition);
    return condition;
  }

  private formulaOf(term: Term, tests: Test[]): Formula {
    if (isScalar(term)) return { kind: 'fixed', verdict: verdictOf(constantValue(term)) };
    if (term.kind === 'apply') {
      const connective = CONNECTIVES.get(term.primitive);
      if (connective) return { kind: connective, parts: term.args.map((arg) => this.formulaOf(arg, tests)) };
      if (term.primitive === 'negation' && term.args[0])
        return { kind: 'not', part: this.formulaOf(term.args[0], tests) };
    }
    const key = keyOf(term);
    const formula = this.#leaves.get(key) ?? this.comparisonOf(term) ?? this.bareTestOf(term);
    this.#leaves.set(key, formula);
    if (formula.kind === 'test') tests.push(formula);
    return formula;
  }

  private bareTestOf(term: Term): Test {
    const { variable, place } = this.pathOperand(term) ?? {
      variable: this.variable(['condition', keyOf(term)], opaqueCondition),
      place: 0,
    };
    return {
      kind: 'test',
      id: this.#leaves.size,
      variable,
      ...NO_LANDMARKS,
      verdictOn: (sample) => verdictOf(sample.operand(place)),
    };
  }

  private comparisonOf(term: Term): Formula | undefined {
    if (term.kind !== 'apply' || !COMPARISONS.has(term.primitive)) return undefined;
    const [left, right] = term.args;
    if (!left || !right) return undefined;
    const { closure } = primitiveNamed(term.primitive);
    let [a, b] = [fixedValueOf(left), fixedValueOf(right)];
    const evaluate = closure(
      () => a,
      () => b,
    );
    const compare = (first: Value, second: Value): Verdicts => {
      [a, b] = [first, second];
      return verdictOf(evaluate(NO_FRAMES));
    };

    const [first, second] = [a, b];
    if (first !== undefined && second !== undefined) return { kind: 'fixed', verdict: compare(first, second) };
    if (first === undefined && second === undefined) {
      return term.primitive === 'one_of' ? undefined : this.pairTestOf(left, right, compare);
    }
    const [varying, fixed] = first === undefined ? [left, right] : [right, left];
    const { variable, place, isInstant } = this.pathOperand(varying) ?? {
      variable: this.variable(['value', keyOf(varying)], opaqueValue),
      place: 0,
    };
    const isKind = varying.kind === 'fact' && varying.view === 'kind' && variable.path !== undefined;
    const landmarks = isKind ? NO_LANDMARKS : landmarksOf(fixed, isInstant ?? false);
    if (!landmarks) return undefined;
    const verdictOn: Test['verdictOn'] =
      first === undefined
        ? (sample) => compare(sample.operand(place), second)
        : (sample) => compare(first, sample.operand(place));
    return { kind: 'test', id: this.#leaves.size, variable, ...landmarks, verdictOn };
  }

  /** `a < b` and `b > a` are tests of one variable. */
  private pairTestOf(left: Term, right: Term, compare: (a: Value, b: Value) => Verdicts): Test {
    const [a, b] = [keyOf(left), keyOf(right)];
    const areKnown = [left, right].every((side) => side.kind === 'fact' && side.view === 'identity' && pathOf(side));
    const variable = this.variable(['pair', ...[a, b].sort()], () => opaquePair(areKnown));
    const [first, second] = a <= b ? [0, 1] : [1, 0];
    const verdictOn: Test['verdictOn'] = (sample) => compare(sample.operand(first), sample.operand(second));
    return { kind: 'test', id: this.#leaves.size, variable, ...NO_LANDMARKS, verdictOn };
  }

  private pathOperand(term: Term): Operand | undefined {
    const path = term.kind === 'fact' && isUnderstood(term) ? pathOf(term) : undefined;
    if (!path || term.kind !== 'fact') return undefined;
    const key = JSON.stringify([path, term.view, term.declared, term.inObject, term.type]);
    const operand = this.#operands.get(key) ?? {
      variable: this.variable(['path', path], () => pathVariable(path, this.declaredType(path) ?? term.type)),
      place: this.#layout.slotOf(term),
      isInstant: term.view === 'instant' || term.type.kind === 'instant',
    };
    this.#operands.set(key, operand);
    return operand;
  }

  private declaredType({ source, segments: [name = '', ...members] }: Read): ValueType | undefined {
    if (source !== 'record' && source !== 'previous') return undefined;
    return members.length > 0 ? ANY : ownValue(this.fields, name);
  }

  private variable(identity: readonly unknown[], create: () => Variable): Variable {
    const key = JSON.stringify(identity);
    const variable = this.#variables.get(key) ?? create();
    this.#variables.set(key, variable);
    return variable;
  }
}

/** A fact that is read in any other way than these is opaque, so a new way of reading cannot make a proof wrong. */
function isUnderstood(fact: FactTerm): boolean {
  const { view, type } = fact;
  if (!Object.keys(fact).every((key) => PLAIN_FACT_KEYS.has(key))) return false;
  if (view === 'value') return ['any', 'boolean', 'text', 'number', 'instant'].includes(type.kind);
  return view === 'kind' || view === 'instant';
}

function isScalar(term: Term): term is Scalar {
  return term.kind === 'constant' || term.kind === 'number';
}

/** Undefined unless the term is a constant, or a list of them. */
function fixedValueOf(term: Term): Value {
  if (isScalar(term)) return constantValue(term);
  return term.kind === 'array' && term.items.every(isScalar) ? term.items.map(constantValue) : undefined;
}

/** Undefined where samples could not be laid around the constants exactly. */
function landmarksOf(fixed: Term, areInstants: boolean): Landmarks | undefined {
  const constants = fixed.kind === 'array' ? fixed.items : [fixed];
  const digits = constants.filter((one) => one.kind === 'number').map((one) => one.digits);
  const texts = constants.map((one) => one.kind === 'constant' && one.value).filter((one) => typeof one === 'string');
  if (!texts.every(isPlainText) || !digits.every(areInstants ? isPlainInstant : isPlainNumber)) return undefined;
  const values = digits.map(Number);
  return { texts, numbers: areInstants ? [] : values, instants: areInstants ? values : [] };
}
