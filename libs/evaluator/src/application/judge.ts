import { holds, refusalData, type DecisionRequest, type Principal, type ResultOf, type routes } from '#contracts';
import { actorFor, asActor, impersonation, mayName } from '../domain/actor.js';
import { frameCase, type Case, type Question } from '../domain/case.js';
import type { Decision } from '../domain/decision.js';
import { conclude, type Judgement } from '../domain/judgement.js';
import { concludePolicy, framePolicy, type PolicyQuestion } from '../domain/policy-case.js';
import { restrictionsOn, secretsFrom } from '../domain/restrictions.js';
import type { LoadedModel, Submission } from './ports.js';

export type Evaluation = ResultOf<typeof routes.evaluatePolicy>;

export interface Caller {
  readonly principal: Principal;
  readonly requestId: string;
}

/** What a model says of a question. It has no side effects, so a logged question can be put to any model. */
export async function judge({ book, engine }: LoadedModel, question: Question): Promise<[Judgement, Case]> {
  const subject = frameCase(book, question);
  const { entity, rules, facts } = subject;
  const { verdicts } = await engine.evaluate({ program: entity.name, rules, facts });
  return [conclude(subject, verdicts), subject];
}

/** What one Policy or rule says of some data. */
export async function judgePolicy({ book, engine }: LoadedModel, question: PolicyQuestion): Promise<Evaluation> {
  const subject = framePolicy(book, question);
  const { verdicts } = await engine.evaluate({ ...subject, program: subject.program.name });
  return { ...concludePolicy(book, subject, verdicts), semanticVersion: book.semanticVersion, engine: engine.name };
}

/** Judges a caller's request, and adds all that the record of it needs. */
export async function draftDecision(
  model: LoadedModel,
  { actor: named, ...request }: DecisionRequest,
  { principal, requestId }: Caller,
  { id, now }: Pick<Decision, 'id' | 'now'>,
): Promise<Submission> {
  // An override in another's name is refused like any impersonation, but it goes on record, under the real name.
  const isForged = Boolean(request.override && named && !mayName(principal, named));
  const question = { request, actor: isForged ? asActor(principal) : actorFor(principal, named), now };
  const [judgement, { entity, facts }] = await judge(model, question);

  const { book, engine } = model;
  const holding = { entity: entity.name, facts };
  const restrictions = restrictionsOn(book, holding);
  const quotesSecrets = restrictions.length > 0 && judgement.hits.length > 0;
  const decision: Decision = {
    id,
    requestId,
    client: principal.id,
    clientIsService: holds(principal, 'bylaw:service'),
    semanticVersion: book.semanticVersion,
    engine: engine.name,
    ...question,
    ...(isForged ? refused(judgement) : judgement),
    stateField: entity.stateField,
    restrictions,
    hiddenFromActor: quotesSecrets ? secretsFrom(question.actor, book, holding) : [],
  };
  return { decision, entity };
}

function refused(judgement: Judgement): Judgement {
  const hits = judgement.hits.map((hit) => ({ ...hit, overridden: false }));
  return { ...judgement, hits, patches: [], refusal: refusalData(impersonation()) };
}
