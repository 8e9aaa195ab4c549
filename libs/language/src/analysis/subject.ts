import { checkExpression, type Expression, type TypedNames } from '../expression/index.js';
import { TEXT } from '../expression/values/typed.js';
import { any, changed, isIn, isNull, path } from '../lowering/trees.js';
import type { CheckedRule, EntityProgram, Program } from '../program/program.js';
import { ANY_VERDICT, FALSE, TRUE, UNKNOWN, type Verdicts } from './formula.js';
import { solve, type Budget, type Demand, type Solution } from './solver.js';
import { Translator } from './translator.js';
import type { Variable } from './variable.js';

/** Which records a claim is about. A valid one passes the type, `required` and `options` checks of its fields. */
export type Records = 'all' | 'valid';

export interface RuleDemand extends Demand {
  readonly rule: CheckedRule;
}

/** The verdicts on which a rule gives a finding. */
export const firing = ({ onUnknown }: CheckedRule): Verdicts => (onUnknown === 'fire' ? TRUE | UNKNOWN : TRUE);

export const passing = (rule: CheckedRule): Verdicts => ANY_VERDICT & ~firing(rule);

/** The verdicts on which it has its effect: unknown stops or warns, but refreshes and notifies nothing. */
export const acting = (rule: CheckedRule): Verdicts => (isGate(rule) ? firing(rule) : TRUE);

export function isGate({ outcome }: CheckedRule): boolean {
  return outcome === 'block' || outcome === 'warn' || outcome === 'require_approval';
}

export function isValidity({ origin, trigger }: CheckedRule): boolean {
  return (origin === 'required' || origin === 'options') && trigger === 'before_validate';
}

/** One program, ready to be asked what its rules can do. */
export class Subject {
  readonly entity: EntityProgram | undefined;
  /** That no `required` or `options` rule fires. */
  readonly validity: readonly RuleDemand[];
  readonly #fields: TypedNames;
  readonly #translator: Translator;
  readonly #validityOf = new Map<Variable, Demand[]>();
  readonly #premises = new Map<string, Demand>();

  constructor(
    readonly program: Program,
    readonly budget: Budget,
  ) {
    this.entity = program.kind === 'entity' ? program : undefined;
    this.#fields = Object.fromEntries(this.entity?.fields.map(({ name, valueType }) => [name, valueType]) ?? []);
    this.#translator = new Translator(this.#fields);
    this.validity = program.rules.filter(isValidity).map((rule) => this.demand(rule, FALSE));
    for (const demand of this.validity) {
      for (const variable of demand.condition.variables) {
        if (!this.#validityOf.get(variable)?.push(demand)) this.#validityOf.set(variable, [demand]);
      }
    }
  }

  demand(rule: CheckedRule, verdicts: Verdicts): RuleDemand {
    return { rule, verdicts, condition: this.#translator.conditionOf(rule.fires.term) };
  }

  solve(demands: readonly Demand[], records: Records): Solution {
    if (records === 'all') return solve(demands, false, this.budget);
    const all = new Set(demands);
    for (const { condition } of demands) {
      for (const variable of condition.variables) this.#validityOf.get(variable)?.forEach((one) => all.add(one));
    }
    return solve([...all], true, this.budget);
  }

  /** The records for which the demands are proven not to be met, if any: all of them, or else the valid ones. */
  refute(demands: readonly Demand[], usual: Records): Records | undefined {
    if (this.solve(demands, usual).kind !== 'impossible') return undefined;
    return usual === 'all' || this.solve(demands, 'all').kind === 'impossible' ? 'all' : 'valid';
  }

  /** The records that a rule is there for. A form being drawn and a record being deleted need not be valid. */
  usualRecords({ trigger, actions }: CheckedRule): Records {
    const onlyDeletes = actions?.every((action) => action === 'delete') ?? false;
    return !this.entity || trigger === 'before_render' || onlyDeletes ? 'all' : 'valid';
  }

  /** What is true whenever the rule runs. */
  premisesOf({ actions = this.entity?.actions, trigger, to }: CheckedRule): Demand[] {
    // A delete that moves the record faces the guards of an update.
    const alsoOn = trigger === 'before_transition' ? ['delete'] : [];
    return [...(actions ? [this.actionIn([...actions, ...alsoOn])] : []), ...(to ? [this.stateIn('record', to)] : [])];
  }

  actionIn(actions: readonly string[]): Demand {
    return this.premise(['action', actions], () => isIn(path('action'), actions));
  }

  /** A record that names no state is in the initial one. */
  stateIn(which: 'record' | 'previous', states: readonly string[]): Demand {
    return this.premise([which, states], () => {
      const { stateField = '', workflow } = this.entity ?? {};
      const state = which === 'record' ? path(stateField) : path('previous', stateField);
      return workflow && states.includes(workflow.initial)
        ? any(isIn(state, states), isNull(state))
        : isIn(state, states);
    });
  }

  stateChanged(): Demand {
    return this.premise(['changed'], () => changed(this.entity?.stateField ?? ''));
  }

  private premise(identity: readonly unknown[], build: () => Expression): Demand {
    const key = JSON.stringify(identity);
    const known = this.#premises.get(key);
    if (known) return known;
    const { stateField = '' } = this.entity ?? {};
    const declared = this.#fields[stateField];
    const fields = { [stateField]: declared?.kind === 'text' ? declared : TEXT };
    const { checked, problems } = checkExpression(build(), { fields, facts: {}, warnOfUndeclared: false });
    // A premise that does not check says nothing.
    const demand = {
      condition: this.#translator.conditionOf(checked.term),
      verdicts: problems.length > 0 ? ANY_VERDICT : TRUE,
    };
    this.#premises.set(key, demand);
    return demand;
  }
}
