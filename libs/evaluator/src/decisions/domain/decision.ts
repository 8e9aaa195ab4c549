import type { DecisionAnswer, DecisionOutcome, LoggedDecision, Principal } from '#contracts';
import { concealObject, touchesSecret, type EntityProgram, type Secret } from '#language';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { shownTrace } from '../../relationships/domain/trace.js';
import { asActor } from './actor.js';
import { changesOf, findingOf, patchesOf } from './disclose.js';
import { outcomeOf } from './hit.js';
import type { Judgement } from './judgement.js';
import type { Rendering } from './render.js';
import { factsOf, type Question } from './request.js';
import { secretsFrom, withConditions, type Restriction } from './restrictions.js';
import type { QuestionValues } from './rows.js';

/** The whole record of a decision, with nothing concealed. Its answer and its log entry are both made from it. */
export interface Decision extends Question, Judgement {
  readonly id: string;
  readonly requestId: string;
  readonly client: string;
  /** A service saves the patches for its users, so it gets them whatever the actor may see. */
  readonly clientIsService: boolean;
  readonly semanticVersion: number;
  readonly engine: DecisionAnswer['engine'];
  readonly stateField?: string;
  readonly restrictions: readonly Restriction[];
  readonly hiddenFromActor: readonly Secret[];
  /** The places that `log: never` covers. */
  readonly withheld?: readonly Secret[];
  readonly rendering?: Rendering;
  readonly approvalId?: string;
}

export function verdictOn({ hits, refusal }: Pick<Judgement, 'hits' | 'refusal'>): {
  outcome: DecisionOutcome;
  allowed: boolean;
} {
  const outcome = refusal ? 'block' : outcomeOf(hits);
  return { outcome, allowed: outcome === 'allow' || outcome === 'warn' };
}

export function isOverridden({ hits }: Judgement): boolean {
  return hits.some(({ overridden }) => overridden);
}

/** Refusals, approvals, illegal steps that were saved and the findings of `audit` rules are logged whatever the settings say. */
export function isLogged(decision: Decision, audit: EntityProgram['audit']): boolean {
  const { request, hits, refusal, approvalId } = decision;
  if (refusal || approvalId !== undefined) return true;
  if (hits.some(({ outcome, shadow }) => outcome === 'audit' && !shadow)) return true;
  if (request.checkpoint === 'after_commit' && hits.some(({ origin }) => origin === 'workflow')) return true;
  const [overridden, blocked] = [isOverridden(decision), outcomeOf(hits) === 'block'];
  if (overridden || blocked) return (overridden && audit.overrides) || (blocked && audit.blocks);
  if (hits.length > 0 && audit.hits) return true;
  const isGate = request.checkpoint === 'before_commit' || request.checkpoint === 'before_transition';
  return audit.passes && isGate && hits.every(({ shadow }) => shadow);
}

export function answerOf(decision: Decision): DecisionAnswer {
  const { hiddenFromActor, clientIsService, rendering } = decision;
  const summary = summaryOf(decision, hiddenFromActor, clientIsService ? [] : hiddenFromActor);
  return rendering ? { ...summary, ...rendering } : summary;
}

export function secretsIn(decision: Decision, reader: Principal, book: Rulebook): Secret[] {
  const { restrictions } =
    decision.semanticVersion === book.semanticVersion ? withConditionsOf(book, decision) : decision;
  return secretsFrom(asActor(reader), book, valuesOf(decision), restrictions);
}

/** For judging it again, where what was never logged is as unreadable as a secret. */
export function unreadableIn(decision: Decision, reader: Principal, book: Rulebook): Secret[] {
  return [...secretsIn(decision, reader, book), ...(decision.withheld ?? [])];
}

/** `then` is the version that it was decided under. A `visible_when` whose condition is not known hides its value. */
export function withConditionsOf(then: Rulebook, decision: Decision): Decision {
  const restrictions = withConditions(decision.restrictions, then, valuesOf(decision));
  return restrictions === decision.restrictions ? decision : { ...decision, restrictions };
}

function valuesOf(decision: Decision): QuestionValues {
  return { entity: decision.request.entity, facts: factsOf(decision) };
}

export function logEntryOf(decision: Decision, reader: Principal, book: Rulebook): LoggedDecision {
  const { request, actor, client, requestId, refusal } = decision;
  const { entity, checkpoint, action, previous, override } = request;
  const secrets = secretsIn(decision, reader, book);
  return {
    createdAt: decision.now,
    entity,
    recordId: request.recordId ?? null,
    checkpoint,
    action,
    form: request.form ?? null,
    actor,
    client,
    requestId,
    ...summaryOf(decision, secrets, secrets),
    overridden: isOverridden(decision),
    override: override ? { by: actor.id, rules: override.rules, reason: override.reason ?? null, refusal } : null,
    transition: transitionOf(decision, secrets),
    changes: changesOf(decision, book.findEntity(entity), secrets),
    paths: decision.paths?.map((trace) => shownTrace(trace, secrets)),
    record: concealObject(request.record, 'record', secrets),
    previous: previous ? concealObject(previous, 'record', secrets) : null,
    context: concealObject(request.context ?? {}, 'context', secrets),
  };
}

export function transitionOf(
  { transition, stateField }: Decision,
  secrets: readonly Secret[],
): Judgement['transition'] {
  return stateField === undefined || touchesSecret({ source: 'record', segments: [stateField] }, secrets)
    ? null
    : transition;
}

function summaryOf(
  decision: Decision,
  secrets: readonly Secret[],
  patchSecrets: readonly Secret[],
): Omit<DecisionAnswer, 'fields' | 'record'> {
  const { semanticVersion, engine, now, hits, patches, approvalId } = decision;
  const { outcome, allowed } = verdictOn(decision);
  return {
    outcome,
    allowed,
    semanticVersion,
    engine,
    now,
    findings: hits.map((hit) => findingOf(hit, secrets)),
    patches: patchesOf(patches, patchSecrets),
    approvalId,
  };
}
