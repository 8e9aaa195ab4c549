import { approverExpressionsOf, canonicalJson, type EntityProgram } from '#language';
import { typeCheckId } from '../../decisions/domain/type-checks.js';

/** How a draft's entity departs from the one that some decisions were made under. */
export interface Novelty {
  readonly fields: readonly string[];
  /** The checks whose verdicts the log does not hold: they are new, or ask something else, or at other times. */
  readonly rules: readonly string[];
}

export const NO_NOVELTY: Novelty = { fields: [], rules: [] };

export function noveltyOf(draft: EntityProgram, earlier: EntityProgram | undefined): Novelty {
  const [now, then] = [questionsOf(draft), earlier && questionsOf(earlier)];
  return {
    fields: draft.fields.flatMap(({ name }) => (earlier?.fields.some((field) => field.name === name) ? [] : [name])),
    rules: [...now].flatMap(([id, question]) => (then?.get(id) === question ? [] : [id])),
  };
}

function questionsOf(entity: EntityProgram): Map<string, string> {
  const questions = new Map(entity.fields.map((field) => [typeCheckId(entity, field), canonicalJson(field.valueType)]));
  for (const { id, fires, trigger, actions, form, from, to, onUnknown, mode, approval } of entity.rules) {
    const terms = [fires, ...approverExpressionsOf(approval)].map(({ term }) => term);
    const question = canonicalJson([terms, trigger, actions, form, from, to, onUnknown, mode === 'off']);
    questions.set(id, (questions.get(id) ?? '') + question);
  }
  return questions;
}
