import { Controller, Inject } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { holds, Refusal, routes, type Principal } from '#contracts';
import { Repeated, Serves, WithStorable, type Call, type Reply } from '#skeleton/http';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { Authorize } from '../application/authorize.js';
import { DecideBatch } from '../application/decide-batch.js';
import { Decide } from '../application/decide.js';
import { EvaluatePolicy } from '../application/evaluate-policy.js';
import { Reconcile } from '../application/reconcile.js';
import { TryDecision } from '../application/try-decision.js';
import type { Answers } from '../domain/withhold.js';
import { decisionResource } from './resources.js';

const { decide, decideBatch, evaluatePolicy, authorize, reconcile, tryDecision } = routes;

@Controller()
export class DecisionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Serves(decide)
  async decide(call: Call<typeof decide>): Promise<Reply<typeof decide>> {
    this.admit(call.principal);
    const answered = await this.commands.execute(new Decide(call.body, call, call.idempotency, call.query.version));
    const resource = decisionResource(answered, answered.logged);
    return answered.isRepeat ? new Repeated(resource) : resource;
  }

  @Serves(decideBatch)
  batch(call: Call<typeof decideBatch>): Promise<Reply<typeof decideBatch>> {
    this.admit(call.principal);
    return this.commands.execute(new DecideBatch(call.body.decisions, call, call.query.version)).then(replyOf);
  }

  @Serves(tryDecision)
  trial({ body, principal }: Call<typeof tryDecision>): Promise<Reply<typeof tryDecision>> {
    return this.queries.execute(new TryDecision(body.files, body.request, principal)).then(replyOf);
  }

  @Serves(evaluatePolicy)
  evaluate({ body, principal, query }: Call<typeof evaluatePolicy>): Promise<Reply<typeof evaluatePolicy>> {
    return this.queries.execute(new EvaluatePolicy({ ...body, principal }, query.version));
  }

  @Serves(authorize)
  authorize({ body, principal, query }: Call<typeof authorize>): Promise<Reply<typeof authorize>> {
    this.admit(principal);
    return this.queries.execute(new Authorize(body, principal, query.version));
  }

  @Serves(reconcile)
  reconcile({ body, principal, query }: Call<typeof reconcile>): Promise<Reply<typeof reconcile>> {
    return this.commands.execute(new Reconcile(body, principal, query.version)).then(replyOf);
  }

  /** A decision opens approvals and counts toward escalations, so an installation may keep it to its applications. */
  private admit(principal: Principal): void {
    if (this.settings.BYLAW_DECIDERS === 'anyone' || holds(principal, 'bylaw:service')) return;
    throw new Refusal('FORBIDDEN', 'This needs the role bylaw:service, since BYLAW_DECIDERS is "services".');
  }
}

function replyOf<Result>({ result, storable }: Answers<Result>): Result | WithStorable<Result> {
  return storable === undefined ? result : new WithStorable(result, storable);
}
