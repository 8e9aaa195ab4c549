import { Refusal } from '#contracts';
import { concealObject, touchesSecret, type EntityProgram, type JsonObject, type Secret } from '#language';
import type { Decision } from '../../decisions/domain/decision.js';
import { outcomeOf, type Hit } from '../../decisions/domain/hit.js';
import { factsOf } from '../../decisions/domain/request.js';
import { restrictionsOn, unloggedIn } from '../../decisions/domain/restrictions.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { isSecret } from '../../relationships/domain/trace.js';
import { rulesReading, secretsAt } from './blind-rules.js';

/**
 * A logged decision as a case of a test file. Anyone with a part in the model may read it, so all that anyone might
 * not see is left out, and so are the findings that hang on it.
 */
export function caseOfDecision(decision: Decision, book: Rulebook, name: string): JsonObject {
  const { request, actor, now, paths, refusal } = decision;
  const { entity, checkpoint, action, form, recordId, record, previous, context, override } = request;
  const values = { entity, facts: factsOf(decision) };
  const places = [
    decision.restrictions,
    decision.withheld ?? [],
    restrictionsOn(book, values),
    unloggedIn(book, values),
  ];
  const concealed = [...new Set(places.flat().map(({ path }) => path.join('.')))];
  const secrets = places.flat().map(({ path }) => ({ path }));
  const program = book.entity(entity);
  refuseSecretState(program, secrets);

  const blind = rulesReading(program.rules, secretsAt(concealed));
  const isBlind = ({ rule, origin, because }: Hit): boolean =>
    blind.has(rule) || (origin === 'type' && because.some(({ read }) => touchesSecret(read, secrets)));
  // A case opens no approval, and so has none.
  const hits = decision.hits.filter((hit) => !isBlind(hit)).map((hit) => ({ ...hit, approved: false }));
  const overridden = override?.rules.filter((rule) => !blind.has(rule)) ?? [];
  const links = paths?.flatMap((trace) => (trace.found && !isSecret(trace, secrets) ? trace.steps : []));
  return {
    ...{ name, entity, checkpoint, action, form: form ?? undefined, recordId: recordId ?? undefined, actor, now },
    record: concealObject(record, 'record', secrets),
    previous: previous ? concealObject(previous, 'record', secrets) : undefined,
    context: context ? concealObject(context, 'context', secrets) : undefined,
    override: overridden.length > 0 ? { rules: overridden, reason: override?.reason && 'See the log.' } : undefined,
    relationships: links,
    concealed: concealed.length > 0 ? concealed : undefined,
    expect: refusal
      ? { error: refusal.details[0]?.code ?? refusal.code }
      : { outcome: outcomeOf(hits), rules: [...new Set(hits.map(({ rule }) => rule))] },
  };
}

function refuseSecretState({ name, stateField }: EntityProgram, secrets: readonly Secret[]): void {
  if (stateField === undefined || !touchesSecret({ source: 'record', segments: [stateField] }, secrets)) return;
  const message = `The state of ${name} is restricted, and it chooses which rules run. Write this test with made-up values.`;
  throw new Refusal('CONFLICT', message, { details: [{ field: 'decisionId', code: 'STATE_RESTRICTED', message }] });
}
