import { Refusal } from '#contracts';
import { judge } from '../../decisions/application/judge.js';
import type { Decision } from '../../decisions/domain/decision.js';
import type { LoadedModel } from '../../model/application/ports.js';
import { differenceOf, withHistory, type Difference } from '../domain/difference.js';
import { overridePathsLacking } from '../domain/undecidable.js';

/** Puts a logged question to a draft, with its stored `now` and facts. Answers nothing if the outcome is the same. */
export async function replayDecision(
  draft: LoadedModel,
  logged: Decision,
  newFields: readonly string[],
): Promise<Difference | undefined> {
  try {
    let [judgement, subject] = await judge(draft, logged);
    if (judgement.refusal && !logged.refusal) {
      const missing = overridePathsLacking(subject);
      if (missing.length > 0) return { kind: 'undecidable', rules: [], missing, after: null };
      // Nobody would be offered an override that the draft refuses, so it is the change alone that is judged.
      [judgement, subject] = await judge(draft, { ...logged, request: { ...logged.request, override: null } });
    }
    return differenceOf(logged, withHistory(logged, judgement), subject, newFields);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The draft wants `previous`, or no longer knows the entity, the action or the form.
    const missing = error.details.flatMap(({ field }) => field ?? []);
    return { kind: 'undecidable', rules: [], missing, after: null };
  }
}
