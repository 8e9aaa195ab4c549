import type { CheckedRule, EntityProgram, Facts, JsonObject } from '#language';
import type { LoadedModel } from '../../model/application/ports.js';
import { lookUp } from '../../relationships/application/find-paths.js';
import type { RelationshipGraph } from '../../relationships/application/ports.js';
import { pathsOfRules, usesPaths } from '../../relationships/domain/asked.js';
import { frameCase } from '../domain/case.js';
import type { Hit } from '../domain/hit.js';
import { conclude } from '../domain/judgement.js';
import { absentFactOf, storedRowRules, type StoredRowRules } from '../domain/stored-rows.js';
import { refuseExcessiveWork } from '../domain/workload.js';

export interface StoredRowJudgement {
  /** Of validation and commit rules, whether in shadow or not. */
  readonly hits: readonly Hit[];
  /** Of the guards into the row's state. */
  readonly guardHits: readonly Hit[];
  /** The rules that this row leaves unknown for want of a fact. They have no hit: the row is not at fault. */
  readonly undecided: readonly { readonly rule: string; readonly lacks: string }[];
}

export interface StoredRowOptions {
  readonly now: string;
  readonly absentFields: ReadonlySet<string>;
  readonly graph?: RelationshipGraph;
}

const NOBODY = { id: '', roles: [] };

/** Judges the rows of one entity as they stand. It has no side effects. */
export class StoredRowJudge {
  readonly rules: StoredRowRules;
  /** Engines prepare for each array that they are given, so each state keeps one. */
  readonly #byState: ReadonlyMap<string | null, readonly CheckedRule[]>;
  readonly #guardIds: ReadonlySet<string>;

  constructor(
    private readonly model: LoadedModel,
    private readonly entity: EntityProgram,
    private readonly options: StoredRowOptions,
  ) {
    this.rules = storedRowRules(entity, options.absentFields);
    const { checks, guards } = this.rules;
    this.#byState = new Map([...guards].map(([state, rules]) => [state, [...checks, ...rules]]));
    this.#guardIds = new Set([...guards.values()].flat().map(({ id }) => id));
  }

  /** Throws the `Refusal` with which the server would answer a request to save the row. */
  async judge(record: JsonObject, context: JsonObject): Promise<StoredRowJudgement> {
    const { entity, model, options } = this;
    // Read as a create, which needs no `previous`; the rules of a create are then exchanged for those of a stored row.
    const request = { entity: entity.name, checkpoint: 'before_commit', action: 'create', record, context } as const;
    const framed = frameCase(model.book, { request, actor: NOBODY, now: options.now });
    const rules = this.#byState.get(framed.transition?.to ?? null) ?? this.rules.checks;
    refuseExcessiveWork(rules, framed.facts);
    const facts = usesPaths(entity)
      ? await lookUp(options.graph, pathsOfRules(rules, framed.facts), framed.facts)
      : framed.facts;
    const answer = await model.engine.evaluate({ program: entity.name, rules, facts });

    const undecided: { rule: string; lacks: string }[] = [];
    const verdicts = answer.verdicts.map((verdict, index) => {
      const rule = rules[index];
      const lacks = rule && verdict === 'unknown' ? this.lackOf(rule, facts) : undefined;
      if (!rule || lacks === undefined) return verdict;
      undecided.push({ rule: rule.id, lacks });
      return false;
    });
    const { hits } = conclude({ subject: { ...framed, rules, facts }, verdicts });
    const isGuard = ({ rule }: Hit): boolean => this.#guardIds.has(rule);
    return { hits: hits.filter((hit) => !isGuard(hit)), guardHits: hits.filter(isGuard), undecided };
  }

  private lackOf(rule: CheckedRule, facts: Facts): string | undefined {
    const lacksGraph = !this.options.graph && usesPaths(this.entity) && pathsOfRules([rule], facts).length > 0;
    return lacksGraph ? 'relationships' : absentFactOf(rule, facts);
  }
}
