import {
  approverExpressionsOf,
  isAboutStates,
  touchesSecret,
  type CheckedRule,
  type EntityProgram,
  type Secret,
  type Verdict,
} from '#language';
import type { Case } from '../../decisions/domain/case.js';
import type { Decision } from '../../decisions/domain/decision.js';
import type { Hit } from '../../decisions/domain/hit.js';
import type { Question } from '../../decisions/domain/request.js';
import { typeCheckId } from '../../decisions/domain/type-checks.js';
import { requestWithout } from '../../decisions/domain/withhold.js';
import { isSecret } from '../../relationships/domain/trace.js';
import { hiddenReadsOf, type HiddenReads } from './hidden-reads.js';
import type { Novelty } from './novelty.js';
import type { UndecidableRule } from './undecidable.js';

/**
 * Replays a decision without the values that the requester may not see, or that were never logged. They are taken out
 * of the question, so no draft can read them. A check that needs one keeps its logged verdict if it is the same check
 * as then, and is undecidable otherwise.
 */
export class Blinding {
  private readonly unread: HiddenReads;

  constructor(
    private readonly logged: Decision,
    private readonly secrets: readonly Secret[],
    private readonly novelty: Novelty,
  ) {
    this.unread = hiddenReadsOf(secrets);
  }

  /** The state chooses which rules run, so it stays. That tells nothing new, unless those rules are new. */
  questionFor(entity: EntityProgram): Question | { readonly missing: string } {
    const { request, actor, now, paths } = this.logged;
    const { stateField: state, rules } = entity;
    const open = paths?.filter((trace) => !isSecret(trace, this.secrets));
    const without = requestWithout(request, this.secrets);
    if (state === undefined || !this.hides(state)) return { actor, now, paths: open, request: without };
    const isNew = state !== this.logged.stateField || rules.some((rule) => isAboutStates(rule) && this.isNew(rule.id));
    if (isNew) return { missing: state };
    const record = { ...without.record, [state]: request.record[state] };
    const previous = without.previous && { ...without.previous, [state]: request.previous?.[state] };
    return { actor, now, paths: open, request: { ...without, record, previous } };
  }

  verdictOf(rule: CheckedRule, judged: Verdict): Verdict {
    if (this.unread(rule).length === 0) return judged;
    const hit = this.isNew(rule.id) ? undefined : this.logged.hits.find((one) => one.rule === rule.id);
    return hit ? !hit.indeterminate || 'unknown' : false;
  }

  /** What stands in for a secret is of no type, so the logged findings about types count. */
  withLoggedTypes(hits: readonly Hit[]): Hit[] {
    const isBlind = ({ origin, fields }: Hit): boolean =>
      origin === 'type' && fields.some((field) => this.hides(field));
    return [
      ...this.logged.hits.filter((hit) => isBlind(hit) && !this.isNew(hit.rule)),
      ...hits.filter((hit) => !isBlind(hit)),
    ];
  }

  /** A table cannot say who approves without its inputs, so the logged finding stands. */
  withLoggedApprovers(hits: readonly Hit[], { rules }: Case): Hit[] {
    const blind = rules.filter(
      (rule) => this.unread(rule).length > 0 && approverExpressionsOf(rule.approval).length > 0,
    );
    const logged = this.logged.hits.filter((hit) => blind.some(({ id }) => id === hit.rule));
    return hits.map((hit) => logged.find(({ rule }) => rule === hit.rule) ?? hit);
  }

  /** `others` are undecidable for other reasons. Of the rules that read a secret, those reasons say nothing. */
  undecidable({ entity, rules }: Case, others: readonly UndecidableRule[]): UndecidableRule[] {
    const blind = rules.filter((rule) => this.unread(rule).length > 0);
    const ofRules = blind
      .filter(({ id, mode }) => mode === 'enforce' && this.isNew(id))
      .map((rule) => ({ rule: rule.id, outcome: rule.outcome, missing: this.unread(rule) }));
    const ofTypes = entity.fields
      .filter((field) => !entity.inShadow && this.hides(field.name) && this.isNew(typeCheckId(entity, field)))
      .map((field) => ({ rule: typeCheckId(entity, field), outcome: 'block' as const, missing: [field.name] }));
    return [...others.filter(({ rule }) => blind.every(({ id }) => id !== rule)), ...ofRules, ...ofTypes];
  }

  private hides(field: string): boolean {
    return touchesSecret({ source: 'record', segments: [field] }, this.secrets);
  }

  private isNew(id: string): boolean {
    return this.novelty.rules.includes(id);
  }
}
