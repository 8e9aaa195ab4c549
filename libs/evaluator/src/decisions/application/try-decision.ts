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
import { Peers } from '#skeleton/runtime';
import { Rulebook } from '../../model/domain/rulebook.js';
import { asActor } from '../domain/actor.js';
import { answerOf, type Decision } from '../domain/decision.js';
import type { Answers } from '../domain/withhold.js';
import { DecisionDrafter } from './decision-drafter.js';

/** Runs programs that have not been compiled. */
export abstract class DraftEngines implements PolicyEngineFactory {
  abstract create: PolicyEngineFactory['create'];
}

export class TryDecision extends Query<Answers<Resource<DecisionAnswer>>> {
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
    private readonly drafter: DecisionDrafter,
  ) {}

  async execute({ files, request, principal }: TryDecision): Promise<Answers<Resource<DecisionAnswer>>> {
    const { semanticVersion, programs } = await this.peers.call(routes.planDraft, { body: { files } });
    const book = new Rulebook(semanticVersion, programs, {});
    const engine = await this.engines.create([{ program: book.entity(request.entity) }]);
    // The caller stands in for a host, which names the actor: every value in the answer is one that they sent.
    const host = { principal: { id: principal.id, roles: ['bylaw:service'] }, requestId: 'trial' };
    const asked = { ...request, actor: request.actor ?? asActor(principal) };
    const { decision, whole } = await this.drafter.draft({ book, engine }, asked, host);
    if (decision.refusal) throw refusalFrom(decision.refusal);
    const resourceOf = (one: Decision): Resource<DecisionAnswer> => ({ id: one.id, attributes: answerOf(one) });
    return { result: resourceOf(whole ?? decision), storable: whole && resourceOf(decision) };
  }
}
