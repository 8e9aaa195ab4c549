import { canonicalJson } from '../json.js';
import type { CheckedRule, EntityProgram } from '../program/program.js';
import { exampleOf } from './example.js';
import { ANY_VERDICT, possibleVerdicts, TRUE, type Test, type Verdicts } from './formula.js';
import type { Insight } from './insight.js';
import { occasionOf, runsWherever } from './occasions.js';
import type { Assignment, Demand } from './solver.js';
import { acting, firing, isValidity, passing, type Records, type Subject } from './subject.js';
import type { Variable } from './variable.js';

/** What listing the situations of two rules costs, in tests looked at. */
const OCCASION_EFFORT = 1000;
const MOST_WITNESSES = 8;

interface Entry {
  readonly rule: CheckedRule;
  readonly occasion: string;
  readonly passes: Demand;
  /** Each group is the rules that have one thing in common with this one: a variable, a constant, or their text. */
  readonly groups: Entry[][];
  /** The verdicts of its tests on some values on which it passes. */
  onPassing?: ReadonlyMap<Test, Verdicts>;
  /** A rule that may be deleted must not be the reason why another may be. */
  isRedundant: boolean;
  lastMetBy?: Entry;
}

/** Finds the rules of one entity that add nothing to another. */
export class Redundancy {
  readonly #entries = new Map<CheckedRule, Entry>();
  readonly #covered = new Map<string, boolean>();

  constructor(
    private readonly subject: Subject,
    private readonly entity: EntityProgram,
    rules: readonly CheckedRule[],
    /** With how many others a rule is compared at most. */
    private readonly reach: number,
  ) {
    const groups = new Map<Variable | string | number, Entry[]>();
    for (const rule of rules.filter((one) => !isValidity(one) && one.origin !== 'workflow')) {
      const passes = subject.demand(rule, passing(rule));
      const entry: Entry = { rule, occasion: occasionOf(rule), passes, groups: [], isRedundant: false };
      const features = passes.condition.tests.flatMap(({ variable, texts, numbers }) => [
        variable,
        ...texts,
        ...numbers,
      ]);
      for (const feature of new Set([rule.fires.text, ...features])) {
        const group = groups.get(feature) ?? [];
        groups.set(feature, group);
        group.push(entry);
        entry.groups.push(group);
      }
      this.#entries.set(rule, entry);
    }
  }

  insightOn(rule: CheckedRule): Insight | undefined {
    const { subject } = this;
    const entry = this.#entries.get(rule);
    const others = entry ? this.neighboursOf(entry) : [];
    if (!entry || others.length === 0) return undefined;
    const usual = subject.usualRecords(rule);
    const first = subject.solve([subject.demand(rule, TRUE), ...subject.premisesOf(rule)], usual);
    if (first.kind !== 'found') return undefined;

    const witnesses = [first.assignment];
    for (const other of others) {
      if (witnesses.some((witness) => this.passesOn(other, witness)) || !this.covers(other, entry)) continue;
      const by = other.rule;
      const apart = subject.solve(this.firingWithout(rule, by)[0] ?? [], usual);
      if (apart.kind === 'found' && witnesses.length < MOST_WITNESSES) witnesses.push(apart.assignment);
      const records = apart.kind === 'impossible' ? this.implication(rule, by, usual) : undefined;
      if (!records) continue;
      const converse =
        doesAsMuch(rule, by, this.entity) && this.covers(entry, other) && this.implication(by, rule, usual);
      const example = exampleOf(subject, [subject.demand(rule, TRUE), subject.demand(by, firing(by))], usual);
      entry.isRedundant = true;
      return { kind: converse === records ? 'repeats' : 'implied', rule, by, records, example };
    }
    return undefined;
  }

  /** The rules that could stand in for this one, those with the rarest things in common first. */
  private neighboursOf(entry: Entry): Entry[] {
    const found: Entry[] = [];
    let room = this.reach;
    entry.lastMetBy = entry;
    for (const group of entry.groups.toSorted((a, b) => a.length - b.length)) {
      for (const other of group) {
        if (other.lastMetBy === entry) continue;
        if (room-- <= 0) {
          this.subject.budget.fellShort = true;
          return found;
        }
        other.lastMetBy = entry;
        if (!other.isRedundant && doesAsMuch(other.rule, entry.rule, this.entity)) found.push(other);
      }
    }
    return found;
  }

  /** The cheap way to tell most pairs apart: does this rule pass on values on which another fires? */
  private passesOn(entry: Entry, witness: Assignment): boolean {
    const { condition, verdicts } = entry.passes;
    const otherwise = (entry.onPassing ??= this.verdictsOnPassing(entry));
    this.subject.budget.left -= condition.tests.length;
    const possible = possibleVerdicts(condition.formula, (test) => {
      const sample = witness.get(test.variable);
      return sample ? test.verdictOn(sample) : (otherwise.get(test) ?? ANY_VERDICT);
    });
    return (possible & ~verdicts) === 0;
  }

  private verdictsOnPassing({ rule, passes }: Entry): Map<Test, Verdicts> {
    const solution = this.subject.solve([passes], this.subject.usualRecords(rule));
    const verdicts = new Map<Test, Verdicts>();
    for (const test of passes.condition.tests) {
      const sample = solution.kind === 'found' && solution.assignment.get(test.variable);
      if (sample) verdicts.set(test, test.verdictOn(sample));
    }
    return verdicts;
  }

  private covers(wide: Entry, narrow: Entry): boolean {
    if (wide.occasion === narrow.occasion) return true;
    const key = wide.occasion + narrow.occasion;
    if (!this.#covered.has(key) && this.subject.budget.left > 0) {
      this.subject.budget.left -= OCCASION_EFFORT;
      this.#covered.set(key, runsWherever(wide.rule, narrow.rule, this.entity));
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

/** The roles that may override a rule, and the path of relationships that may. */
export function overridersOf(rule: CheckedRule, { overrides }: EntityProgram): readonly string[] {
  if (!overrides.enabled || !rule.overridable) return [];
  const [roles, path] = rule.overrideRoles
    ? [rule.overrideRoles, rule.overridePath]
    : [overrides.roles, overrides.path];
  return path ? [...roles, `\0${path.personType} ${path.via} ${path.to.text}`] : roles;
}

function isWithin(some: readonly string[], all: readonly string[]): boolean {
  return some === all || some.every((one) => all.includes(one));
}
