import { Refusal, type Principal } from '#contracts';
import type { PolicyEnginePort } from '#skeleton/policy/ports';
import { judge } from '../../decisions/application/judge.js';
import { unreadableIn, type Decision } from '../../decisions/domain/decision.js';
import type { LoadedModel } from '../../model/application/ports.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { Blinding } from '../domain/blinding.js';
import { differenceOf, withHistory, type Difference } from '../domain/difference.js';
import type { Novelty } from '../domain/novelty.js';
import { overridePathsLacking, undecidableRules } from '../domain/undecidable.js';

export interface ReplayTerms {
  readonly draft: LoadedModel;
  /** The published model, which says what the requester may see. */
  readonly current: Rulebook;
  readonly requester: Principal;
}

const undecidable = (missing: readonly string[]): Difference => ({
  kind: 'undecidable',
  rules: [],
  missing,
  after: null,
});

/** Puts a logged question to a draft, with its stored `now` and facts. Answers nothing if the outcome is the same. */
export async function replayDecision(
  { draft, current, requester }: ReplayTerms,
  logged: Decision,
  novelty: Novelty,
): Promise<Difference | undefined> {
  const secrets = unreadableIn(logged, requester, current);
  const blinding = secrets.length > 0 ? new Blinding(logged, secrets, novelty) : undefined;
  const model = blinding ? { book: draft.book, engine: blinded(draft.engine, blinding) } : draft;
  try {
    const question = blinding?.questionFor(draft.book.entity(logged.request.entity)) ?? logged;
    if ('missing' in question) return undecidable([question.missing]);
    let [judgement, subject] = await judge(model, question);
    if (judgement.refusal && !logged.refusal) {
      const missing = overridePathsLacking(subject);
      if (missing.length > 0) return undecidable(missing);
      // Nobody would be offered an override that the draft refuses, so it is the change alone that is judged.
      [judgement, subject] = await judge(model, { ...question, request: { ...question.request, override: null } });
    }
    const after = withHistory(
      logged,
      blinding
        ? { ...judgement, hits: blinding.withLoggedApprovers(blinding.withLoggedTypes(judgement.hits), subject) }
        : judgement,
    );
    const lacking = undecidableRules(logged, after.hits, subject, novelty.fields);
    return differenceOf(logged, after, after.refusal ? [] : (blinding?.undecidable(subject, lacking) ?? lacking));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The draft wants `previous`, or no longer knows the entity, the action or the form.
    return undecidable(error.details.flatMap(({ field }) => field ?? []));
  }
}

function blinded(engine: PolicyEnginePort, blinding: Blinding): PolicyEnginePort {
  return {
    name: engine.name,
    isAllowed: (...question) => engine.isAllowed(...question),
    listPolicies: () => engine.listPolicies(),
    evaluate: async (input) => {
      const { verdicts } = await engine.evaluate(input);
      return { verdicts: input.rules.map((rule, index) => blinding.verdictOf(rule, verdicts[index] ?? 'unknown')) };
    },
  };
}
