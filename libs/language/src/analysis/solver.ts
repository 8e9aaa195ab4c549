import { domainOf, type Domain } from './domain.js';
import { ANY_VERDICT, possibleVerdicts, type Condition, type Test, type Verdicts } from './formula.js';
import type { Sample, Variable } from './variable.js';

/** That a condition has one of some verdicts. */
export interface Demand {
  readonly condition: Condition;
  readonly verdicts: Verdicts;
}

export type Assignment = ReadonlyMap<Variable, Sample>;

export type Solution =
  | { readonly kind: 'found'; readonly assignment: Assignment }
  /** The demands of `core` alone cannot be met. */
  | { readonly kind: 'impossible'; readonly core: ReadonlySet<Demand> }
  | { readonly kind: 'undecided' };

/** Effort is counted in tests looked at, not in time, so that every machine reports the same. */
export class Budget {
  /** Whether some question was left open for lack of it. */
  fellShort = false;

  constructor(public left: number) {}
}

const EFFORT_FOR_ONE_QUESTION = 200_000;

/** Looks for values that meet all demands. With `wellTyped`, the record's fields must be of their types. */
export function solve(demands: readonly Demand[], wellTyped: boolean, budget: Budget): Solution {
  const allowed = Math.min(budget.left, EFFORT_FOR_ONE_QUESTION);
  const search = new Search(demands, wellTyped, allowed);
  const solution = search.run();
  budget.left -= allowed - search.effortLeft;
  if (solution.kind === 'undecided') budget.fellShort = true;
  return solution;
}

/** Backtracking, which jumps over the variables that had no part in a failure. */
class Search {
  readonly #domains = new Map<Variable, Domain>();
  readonly #possible = new Map<Test, Verdicts>();
  readonly #chosen = new Map<Variable, Sample>();

  constructor(
    private readonly demands: readonly Demand[],
    private readonly wellTyped: boolean,
    public effortLeft: number,
  ) {}

  run(): Solution {
    const testsOf = new Map<Variable, Test[]>();
    for (const { condition } of this.demands) {
      for (const test of condition.tests) {
        if (!testsOf.get(test.variable)?.push(test)) testsOf.set(test.variable, [test]);
      }
    }
    for (const [variable, tests] of testsOf) {
      const domain = domainOf(variable, tests, this.wellTyped, (effort) => (this.effortLeft -= effort) > 0);
      if (!domain) return { kind: 'undecided' };
      this.#domains.set(variable, domain);
      this.narrow(domain, domain.possible);
    }
    return this.extend();
  }

  private narrow({ tests }: Domain, verdicts: readonly Verdicts[]): void {
    tests.forEach((test, index) => this.#possible.set(test, verdicts[index] ?? ANY_VERDICT));
  }

  private extend(): Solution {
    const ofTest = (test: Test): Verdicts => this.#possible.get(test) ?? ANY_VERDICT;
    let open: Demand | undefined;
    for (const demand of this.demands) {
      const possible = possibleVerdicts(demand.condition.formula, ofTest);
      this.effortLeft -= demand.condition.tests.length + 1;
      if (!(possible & demand.verdicts)) return { kind: 'impossible', core: new Set([demand]) };
      if (possible & ~demand.verdicts) open ??= demand;
    }
    if (!open) return { kind: 'found', assignment: this.completed() };
    const variable = open.condition.tests.find((test) => isOpen(ofTest(test)))?.variable;
    const domain = variable && this.#domains.get(variable);
    return domain && this.effortLeft > 0 ? this.branch(variable, domain) : { kind: 'undecided' };
  }

  private branch(variable: Variable, domain: Domain): Solution {
    let core = new Set<Demand>();
    for (const { sample, verdicts } of domain.choices) {
      this.#chosen.set(variable, sample);
      this.narrow(domain, verdicts);
      const solution = this.extend();
      if (solution.kind !== 'impossible') return solution;
      const failed = [...solution.core];
      const playedAPart = failed.some(({ condition }) => condition.variables.has(variable));
      core = new Set(playedAPart ? [...core, ...failed] : failed);
      if (!playedAPart) break;
    }
    this.#chosen.delete(variable);
    this.narrow(domain, domain.possible);
    return { kind: 'impossible', core };
  }

  private completed(): Assignment {
    const assignment = new Map(this.#chosen);
    for (const [variable, { choices }] of this.#domains) {
      if (!assignment.has(variable) && choices[0]) assignment.set(variable, choices[0].sample);
    }
    return assignment;
  }
}

function isOpen(verdicts: Verdicts): boolean {
  return (verdicts & (verdicts - 1)) !== 0;
}
