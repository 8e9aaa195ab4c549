import { canonicalJson } from '../json.js';
import type { CheckedRule, EntityProgram } from '../program/program.js';
import { exampleOf } from './example.js';
import { ANY_VERDICT, possibleVerdicts, TRUE } from './formula.js';
import type { Insight } from './insight.js';
import { occasionOf, runsWherever } from './occasions.js';
import type { Assignment, Demand } from './solver.js';
import { acting, firing, isValidity, passing, type Records, type Subject } from './subject.js';

/** What listing the situations of two rules costs, in tests looked at. */
const OCCASION_EFFORT = 1000;

/** Finds the rules of one entity that add nothing to another. */
export class Redundancy {
  readonly #byFeature = new Map<string, CheckedRule[]>();
  readonly #features = new Map<CheckedRule, string[]>();
  readonly #occasions = new Map<CheckedRule, string>();
  readonly #covered = new Map<string, boolean>();
  readonly #passes = new Map<CheckedRule, Assignment | undefined>();
  /** A rule that may be deleted must not be the reason why another may be. */
  readonly #redundant = new Set<CheckedRule>();

  constructor(
    private readonly subject: Subject,
    private readonly entity: EntityProgram,
    rules: readonly CheckedRule[],
    /** With how many others a rule is compared at most. */
    private readonly reach: number,
  ) {
    const numbers = new Map<object, number>();
    for (const rule of rules.filter((one) => !isValidity(one) && one.origin !== 'workflow')) {
      const features = subject.demand(rule, TRUE).condition.tests.flatMap(({ variable, texts, numbers: amounts }) => {
        const name = numbers.get(variable) ?? numbers.size;
        numbers.set(variable, name);
        return [`${name}`, ...[...texts, ...amounts].slice(0, 8).map((constant) => `${name}=${constant}`)];
      });
      this.#features.set(rule, [...new Set([`is ${rule.fires.text}`, ...features])]);
      this.#occasions.set(rule, occasionOf(rule));
      for (const feature of this.#features.get(rule) ?? []) {
        if (!this.#byFeature.get(feature)?.push(rule)) this.#byFeature.set(feature, [rule]);
      }
    }
  }

  insightOn(rule: CheckedRule): Insight | undefined {
    const { subject } = this;
    const others = this.neighboursOf(rule).filter((other) => doesAsMuch(other, rule, this.entity));
    if (others.length === 0) return undefined;
    const usual = subject.usualRecords(rule);
    const first = subject.solve([subject.demand(rule, TRUE), ...subject.premisesOf(rule)], usual);
    if (first.kind !== 'found') return undefined;

    const witnesses = [first.assignment];
    for (const by of others) {
      if (witnesses.some((witness) => this.passesOn(by, witness)) || !this.covers(by, rule)) continue;
      const apart = subject.solve(this.firingWithout(rule, by)[0] ?? [], usual);
      if (apart.kind === 'found' && witnesses.length < 8) witnesses.push(apart.assignment);
      const records = apart.kind === 'impossible' ? this.implication(rule, by, usual) : undefined;
      if (!records) continue;
      const converse = doesAsMuch(rule, by, this.entity) && this.covers(rule, by) && this.implication(by, rule, usual);
      const example = exampleOf(subject, [subject.demand(rule, TRUE), subject.demand(by, firing(by))], usual);
      this.#redundant.add(rule);
      return { kind: converse === records ? 'repeats' : 'implied', rule, by, records, example };
    }
    return undefined;
  }

  /** The rules that test what this one tests, those with the rarest things in common first. */
  private neighboursOf(rule: CheckedRule): CheckedRule[] {
    const groups = (this.#features.get(rule) ?? []).map((feature) => this.#byFeature.get(feature) ?? []);
    const found = new Set<CheckedRule>();
    for (const group of groups.sort((a, b) => a.length - b.length)) {
      for (const other of group) {
        if (found.size > this.reach) {
          this.subject.budget.fellShort = true;
          break;
        }
        found.add(other);
      }
    }
    return [...found].filter((other) => other !== rule && !this.#redundant.has(other));
  }

  /** The cheap way to tell most pairs apart: try values on which the first rule fires, and this one likely passes. */
  private passesOn(rule: CheckedRule, witness: Assignment): boolean {
    const { subject } = this;
    const demand = subject.demand(rule, passing(rule));
    if (!this.#passes.has(rule)) {
      const solution = subject.solve([demand], subject.usualRecords(rule));
      this.#passes.set(rule, solution.kind === 'found' ? solution.assignment : undefined);
    }
    const own = this.#passes.get(rule);
    subject.budget.left -= demand.condition.tests.length;
    const possible = possibleVerdicts(demand.condition.formula, (test) => {
      const sample = witness.get(test.variable) ?? own?.get(test.variable);
      return sample ? test.verdictOn(sample) : ANY_VERDICT;
    });
    return (possible & ~demand.verdicts) === 0;
  }

  private covers(wide: CheckedRule, narrow: CheckedRule): boolean {
    const key = `${this.#occasions.get(wide) ?? ''}${this.#occasions.get(narrow) ?? ''}`;
    if (!this.#covered.has(key) && this.subject.budget.left > 0) {
      this.subject.budget.left -= OCCASION_EFFORT;
      this.#covered.set(key, runsWherever(wide, narrow, this.entity));
    }
    return this.#covered.get(key) ?? false;
  }

  /** The ways in which `rule` could give a finding, or have its effect, while `by` does not. */
  private firingWithout(rule: CheckedRule, by: CheckedRule): Demand[][] {
    const { subject } = this;
    return (acting(rule) === firing(rule) && acting(by) === firing(by) ? [firing] : [firing, acting]).map(
      (verdicts) => [
        subject.demand(rule, verdicts(rule)),
        subject.demand(by, ANY_VERDICT & ~verdicts(by)),
        ...subject.premisesOf(rule),
      ],
    );
  }

  private implication(rule: CheckedRule, by: CheckedRule, usual: Records): Records | undefined {
    const proofs = this.firingWithout(rule, by).map((demands) => this.subject.refute(demands, usual));
    if (proofs.includes(undefined)) return undefined;
    return proofs.includes('valid') ? 'valid' : 'all';
  }
}

/** Whether a finding of `stronger` leaves nothing for a finding of `weaker` to do. */
function doesAsMuch(stronger: CheckedRule, weaker: CheckedRule, entity: EntityProgram): boolean {
  if (stronger.mode !== weaker.mode) return false;
  if (stronger.outcome !== weaker.outcome) {
    const isLesserGate = weaker.outcome === 'warn' || weaker.outcome === 'require_approval';
    return isLesserGate && stronger.outcome === 'block' && overridersOf(stronger, entity).length === 0;
  }
  switch (weaker.outcome) {
    case 'block':
      return isWithin(overridersOf(stronger, entity), overridersOf(weaker, entity));
    case 'require_approval':
      return canonicalJson(stronger.approval) === canonicalJson(weaker.approval);
    case 'notify':
      return isWithin(weaker.notify ?? [], stronger.notify ?? []);
    case 'refresh':
      return stronger.field === weaker.field && stronger.source?.text === weaker.source?.text;
    default:
      return true;
  }
}

export function overridersOf(rule: CheckedRule, { overrides }: EntityProgram): readonly string[] {
  return overrides.enabled && rule.overridable ? (rule.overrideRoles ?? overrides.roles) : [];
}

function isWithin(some: readonly string[], all: readonly string[]): boolean {
  return some.every((one) => all.includes(one));
}
