import { closestTo, type Actor, type CheckedRule, type Facts, type Program, type Verdict } from '#language';
import {
  EngineFailure,
  type EngineName,
  type PolicyDecision,
  type PolicyEnginePort,
  type PolicyInput,
} from '#skeleton/policy/ports';

export type Judge = (facts: Facts) => Verdict[];

/** One program on one kind of engine. It outlives the versions of the model that do not change it. */
export class LoadedProgram {
  readonly #judges = new WeakMap<readonly CheckedRule[], Judge>();
  readonly #accessRules = new Map<string, readonly CheckedRule[]>();

  constructor(
    readonly program: Program,
    private readonly prepare: (rules: readonly CheckedRule[]) => Judge,
  ) {}

  judge(rules: readonly CheckedRule[], facts: Facts): Verdict[] {
    if (rules.length === 0) return [];
    let judge = this.#judges.get(rules);
    if (!judge) this.#judges.set(rules, (judge = this.prepare(this.own(rules))));
    return judge(facts);
  }

  accessRulesFor(action: string): readonly CheckedRule[] {
    const rules =
      this.#accessRules.get(action) ??
      this.program.rules.filter(
        ({ origin, mode, actions }) => origin === 'access' && mode === 'enforce' && (actions?.includes(action) ?? true),
      );
    this.#accessRules.set(action, rules);
    return rules;
  }

  /** An engine judges by the model that it loaded, never by what a caller hands it. */
  private own(rules: readonly CheckedRule[]): CheckedRule[] {
    const byKey = new Map(this.program.rules.map((rule) => [rule.key, rule]));
    return rules.map(({ key }) => {
      const rule = byKey.get(key);
      if (!rule) throw new Error(`it has no rule "${key}"`);
      return rule;
    });
  }
}

/** The WASM runtime throws bare strings. */
export function failure(doing: string, cause: unknown): EngineFailure {
  return new EngineFailure(`${doing}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
}

/** All of the port that does not depend on how a rule is judged. */
export class PolicyEngine implements PolicyEnginePort {
  readonly #programs: ReadonlyMap<string, LoadedProgram>;

  constructor(
    readonly name: EngineName,
    programs: readonly LoadedProgram[],
  ) {
    this.#programs = new Map(programs.map((loaded) => [loaded.program.name, loaded]));
  }

  evaluate({ program, rules, facts }: PolicyInput): Promise<PolicyDecision> {
    try {
      const loaded = this.#programs.get(program);
      if (!loaded) throw new Error('it is not in the model');
      return Promise.resolve({ verdicts: loaded.judge(rules, facts) });
    } catch (cause) {
      return Promise.reject(failure(`The ${this.name} engine could not judge "${program}"`, cause));
    }
  }

  async isAllowed(actor: Actor, action: string, resource: string): Promise<boolean> {
    const loaded = this.#programs.get(resource);
    if (loaded?.program.kind !== 'entity') return false;
    const { actions } = loaded.program;
    if (!actions.includes(action)) {
      // It has no list, so it is open; but a slip of the pen must not get round the list of another.
      const listed = actions.filter((declared) => loaded.accessRulesFor(declared).length > 0);
      return (
        closestTo(
          action.normalize(),
          listed.map((name) => name.normalize()),
        ) === undefined
      );
    }
    const facts = { record: {}, context: {}, actor, action, now: new Date().toISOString() };
    const { verdicts } = await this.evaluate({ program: resource, rules: loaded.accessRulesFor(action), facts });
    return verdicts.every((fires) => fires === false);
  }

  listPolicies(): Promise<string[]> {
    const rules = [...this.#programs.values()].flatMap(({ program }) => program.rules);
    return Promise.resolve([...new Set(rules.filter(({ origin }) => origin === 'written').map(({ id }) => id))]);
  }
}
