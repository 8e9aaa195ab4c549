import { actorSchema, invalid, validate, type Finding, type Principal, type ResultOf, type routes } from '#contracts';
import { isJsonObject, ownValue, secretsOfWorld } from '#language';
import type { CheckedRule, Facts, JsonObject, Program, Verdict } from '#language';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { TracedFacts } from '../../relationships/domain/trace.js';
import { actorFor } from './actor.js';
import { refuseLookalikes } from './case.js';
import { findingOf } from './disclose.js';
import { completed, readValues } from './request.js';
import { secretsFrom, unloggedIn } from './restrictions.js';
import { firing, hitOf } from './rule-hit.js';
import { hitWithout } from './withhold.js';
import { refuseExcessiveWork } from './workload.js';

export type Evaluation = ResultOf<typeof routes.evaluatePolicy>;

/** One Policy or rule, to be judged by itself. */
export interface PolicyCase {
  readonly program: Program;
  readonly rules: readonly CheckedRule[];
  readonly facts: TracedFacts;
}

export interface PolicyQuestion {
  readonly policyId: string;
  readonly data: JsonObject;
  readonly principal: Principal;
  readonly now: string;
}

/** Every name but `now` is read from `data`. A Policy finds the model's own lists where `data` has none. */
export function framePolicy(
  book: Rulebook,
  { policyId, data, principal, now }: PolicyQuestion,
  stepLimit?: number,
): PolicyCase {
  const { program, rules } = book.rule(policyId);
  const reads = (name: string): boolean => rules.some(({ fires }) => fires.reads.some(({ source }) => source === name));
  const named = reads('actor') ? ownValue(data, 'actor') : undefined;
  const [previous, action] = [ownValue(data, 'previous'), ownValue(data, 'action')];
  if (reads('action') && typeof action !== 'string') {
    throw invalid('data.action', 'REQUIRED', `data.action is required: ${policyId} reads it.`);
  }
  const sent: Facts = {
    record: data,
    previous: isJsonObject(previous) ? previous : undefined,
    context: program.kind === 'policy' ? { ...book.world, ...data } : data,
    actor: actorFor(principal, named === undefined ? undefined : validate(actorSchema, named, 'data.actor')),
    action: typeof action === 'string' ? action : 'evaluate',
    now,
  };
  const facts = program.kind === 'entity' ? completed(program, readValues(program, sent).values) : sent;
  refuseLookalikes(program, facts);
  // WASM judges a rule together with its neighbours.
  refuseExcessiveWork(program.rules, facts, stepLimit);
  return { program, rules, facts };
}

export function concludePolicy(
  book: Rulebook,
  { program, rules, facts }: PolicyCase,
  verdicts: readonly Verdict[],
): Pick<Evaluation, 'valid' | 'violations' | 'shadowViolations'> {
  const findings = firing(rules, verdicts).map(({ rule, indeterminate }) => {
    const values = { entity: program.name, facts };
    const hit = hitWithout(hitOf(program, rule, indeterminate, facts), unloggedIn(book, values));
    const ofInstances = secretsOfWorld(book.world, (name) => book.findEntity(name), facts.actor);
    return findingOf(hit, [...secretsFrom(facts.actor, book, values), ...ofInstances]);
  });
  const violations = findings.filter(({ shadow }) => !shadow).map(violationOf);
  const shadowViolations = findings.filter(({ shadow }) => shadow).map(violationOf);
  return { valid: violations.length === 0, violations, ...(shadowViolations.length > 0 && { shadowViolations }) };
}

function violationOf(finding: Finding): Evaluation['violations'][number] {
  const { rule, message, because, items, itemCount, indeterminate, missing, paths } = finding;
  return {
    rule,
    message,
    because,
    ...(items && { items, itemCount }),
    indeterminate,
    missing,
    ...(paths && { paths }),
  };
}
