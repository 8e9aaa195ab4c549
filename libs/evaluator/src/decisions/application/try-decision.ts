import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import {
  refusalFrom,
  routes,
  type DecisionAnswer,
  type DecisionRequest,
  type InputOf,
  type Principal,
  type Resource,
} from '#contracts';
import type { PolicyEngineFactory } from '#skeleton/policy/ports';
import { Clock, Ids, Peers } from '#skeleton/runtime';
import { Rulebook } from '../../model/domain/rulebook.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { asActor } from '../domain/actor.js';
import { answerOf } from '../domain/decision.js';
import { draftDecision } from './judge.js';
import { RuleNotes } from './rule-notes.js';

/** Runs programs that have not been compiled. */
export abstract class DraftEngines implements PolicyEngineFactory {
  abstract create: PolicyEngineFactory['create'];
}

export class TryDecision extends Query<Resource<DecisionAnswer>> {
  constructor(
    readonly files: InputOf<typeof routes.tryDecision>['body']['files'],
    readonly request: DecisionRequest,
    readonly principal: Principal,
  ) {
    super();
  }
}

@QueryHandler(TryDecision)
export class TryDecisionHandler implements IQueryHandler<TryDecision> {
  constructor(
    private readonly peers: Peers,
    private readonly engines: DraftEngines,
    private readonly graph: RelationshipGraph,
    private readonly notes: RuleNotes,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ files, request, principal }: TryDecision): Promise<Resource<DecisionAnswer>> {
    const { semanticVersion, programs } = await this.peers.call(routes.planDraft, { body: { files } });
    const book = new Rulebook(semanticVersion, programs, {});
    const engine = await this.engines.create([{ program: book.entity(request.entity) }]);
    // The caller stands in for a host, which names the actor: every value in the answer is one that they sent.
    const host = { principal: { id: principal.id, roles: ['bylaw:service'] }, requestId: 'trial' };
    const { decision } = await draftDecision(
      { book, engine },
      { ...request, actor: request.actor ?? asActor(principal) },
      host,
      { id: this.ids.next(), now: this.clock.now().toISOString() },
      { graph: this.graph, notes: this.notes },
    );
    if (decision.refusal) throw refusalFrom(decision.refusal);
    return { id: decision.id, attributes: answerOf(decision) };
  }
}
