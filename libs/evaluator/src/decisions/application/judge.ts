import { holds, refusalData, type DecisionRequest, type Principal } from '#contracts';
import type { Submission } from '../../log/application/ports.js';
import type { LoadedModel } from '../../model/application/ports.js';
import { lookUp } from '../../relationships/application/find-paths.js';
import type { RelationshipGraph } from '../../relationships/application/ports.js';
import { pathsOfCase, pathsOfOverrides, pathsOfRules, usesPaths } from '../../relationships/domain/asked.js';
import { withTraces } from '../../relationships/domain/trace.js';
import { actorFor, asActor, impersonation, mayName } from '../domain/actor.js';
import { frameCase, refuseRulesAboutRow, type Case, type Evaluated } from '../domain/case.js';
import type { Decision } from '../domain/decision.js';
import { conclude, type Judgement } from '../domain/judgement.js';
import { concludePolicy, framePolicy, type Evaluation, type PolicyQuestion } from '../domain/policy-case.js';
import { render, type Rendering } from '../domain/render.js';
import { requestOf, type Question } from '../domain/request.js';
import { restrictionsOn, secretsFrom, unloggedIn } from '../domain/restrictions.js';
import { hitWithout } from '../domain/withhold.js';

export interface Caller {
  readonly principal: Principal;
  readonly requestId: string;
}

/**
 * What a model says of a question. It has no side effects, so a logged question can be put to any model.
 * Without a graph, only the paths that the question holds are known.
 */
export async function judge(
  { book, engine, stepLimit }: LoadedModel,
  question: Question,
  graph?: RelationshipGraph,
): Promise<[Judgement & { readonly rendering?: Rendering }, Case]> {
  const framed = frameCase(book, question, stepLimit);
  const asked = await evaluate(engine, framed, question.paths, graph);
  const { facts, rules } = asked.subject;
  const asUpdate =
    framed.asUpdate && (await evaluate(engine, framed.asUpdate, [...(facts.traces?.values() ?? [])], graph));
  const judgement = conclude(asked, asUpdate);
  const rendering = question.request.checkpoint === 'before_render' && render(book, asked, asUpdate);
  const subject = asUpdate
    ? {
        ...asked.subject,
        rules: [...new Set([...rules, ...asUpdate.subject.rules])],
        facts: { ...asUpdate.subject.facts, action: facts.action },
      }
    : asked.subject;
  return [rendering ? { ...judgement, rendering } : judgement, subject];
}

/** What one Policy or rule says of some data. */
export async function judgePolicy(
  { book, engine, stepLimit }: LoadedModel,
  question: PolicyQuestion,
  graph?: RelationshipGraph,
): Promise<Evaluation> {
  const framed = framePolicy(book, question, stepLimit);
  const asked = pathsOfRules(framed.rules, framed.facts);
  const subject = asked.length > 0 ? { ...framed, facts: await lookUp(graph, asked, framed.facts) } : framed;
  const { verdicts } = await engine.evaluate({ ...subject, program: subject.program.name });
  return { ...concludePolicy(book, subject, verdicts), semanticVersion: book.semanticVersion, engine: engine.name };
}

/** `known` are the paths that need no looking up. */
async function evaluate(
  engine: LoadedModel['engine'],
  framed: Case,
  known: Question['paths'] = [],
  graph?: RelationshipGraph,
): Promise<Evaluated> {
  const { entity, rules } = framed;
  const facts = usesPaths(entity)
    ? await lookUp(graph, pathsOfCase(framed), withTraces(framed.facts, known))
    : framed.facts;
  const { verdicts } = await engine.evaluate({ program: entity.name, rules, facts });
  if (!usesPaths(entity)) return { subject: framed, verdicts };
  return { subject: { ...framed, facts: await lookUp(graph, pathsOfOverrides(framed, verdicts), facts) }, verdicts };
}

/** Judges a caller's request, and adds all that the record of it needs. */
export async function draftDecision(
  model: LoadedModel,
  sent: DecisionRequest,
  { principal, requestId }: Caller,
  { id, now }: Pick<Decision, 'id' | 'now'>,
  graph?: RelationshipGraph,
): Promise<Submission> {
  const [request, named] = [requestOf(sent), sent.actor];
  // An override in another's name is refused like any impersonation, but it goes on record, under the real name.
  const isForged = Boolean(request.override && named && !mayName(principal, named));
  const question = { request, actor: isForged ? asActor(principal) : actorFor(principal, named), now };
  const [judgement, { entity, facts, rules, question: read }] = await judge(model, question, graph);
  if (sent.action === 'delete' && !sent.record && !sent.previous) refuseRulesAboutRow(rules);

  const { book, engine } = model;
  const values = { entity: entity.name, facts };
  const restrictions = restrictionsOn(book, values);
  const quotesSecrets = restrictions.length > 0 && judgement.hits.length > 0;
  const withheld = unloggedIn(book, values);
  const { hits, patches, transition, refusal } = isForged ? refused(judgement) : judgement;
  // Member by member, for speed. The type below sees to it that none is left out of the record.
  const decision = {
    id,
    requestId,
    client: principal.id,
    clientIsService: holds(principal, 'bylaw:service'),
    semanticVersion: book.semanticVersion,
    engine: engine.name,
    request: read.request,
    actor: question.actor,
    now,
    paths: facts.traces?.size ? [...facts.traces.values()] : undefined,
    hits: withheld.length > 0 ? hits.map((hit) => hitWithout(hit, withheld)) : hits,
    patches,
    transition,
    rendering: judgement.rendering,
    refusal,
    stateField: entity.stateField,
    restrictions,
    withheld: withheld.length > 0 ? withheld : undefined,
    hiddenFromActor: quotesSecrets ? secretsFrom(question.actor, book, values) : [],
  } satisfies Decision & Record<Exclude<keyof Decision, 'approvalId'>, unknown>;
  return { decision, entity };
}

function refused(judgement: Judgement): Judgement {
  const hits = judgement.hits.map((hit) => ({ ...hit, overridden: false }));
  return { ...judgement, hits, patches: [], refusal: refusalData(impersonation()) };
}
