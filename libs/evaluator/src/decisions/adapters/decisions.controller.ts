import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { Authorize } from '../application/authorize.js';
import { DecideBatch } from '../application/decide-batch.js';
import { Decide } from '../application/decide.js';
import { EvaluatePolicy } from '../application/evaluate-policy.js';
import { Reconcile } from '../application/reconcile.js';
import { TryDecision } from '../application/try-decision.js';
import { decisionResource } from './resources.js';

const { decide, decideBatch, evaluatePolicy, authorize, reconcile, tryDecision } = routes;

@Controller()
export class DecisionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(decide)
  async decide(call: Call<typeof decide>): Promise<Reply<typeof decide>> {
    const answered = await this.commands.execute(new Decide(call.body, call, call.idempotency, call.query.version));
    return decisionResource(answered, answered.logged);
  }

  @Serves(decideBatch)
  batch(call: Call<typeof decideBatch>): Promise<Reply<typeof decideBatch>> {
    return this.commands.execute(new DecideBatch(call.body.decisions, call, call.query.version));
  }

  @Serves(tryDecision)
  trial({ body, principal }: Call<typeof tryDecision>): Promise<Reply<typeof tryDecision>> {
    return this.queries.execute(new TryDecision(body.files, body.request, principal));
  }

  @Serves(evaluatePolicy)
  evaluate({ body, principal, query }: Call<typeof evaluatePolicy>): Promise<Reply<typeof evaluatePolicy>> {
    return this.queries.execute(new EvaluatePolicy({ ...body, principal }, query.version));
  }

  @Serves(authorize)
  authorize({ body, principal, query }: Call<typeof authorize>): Promise<Reply<typeof authorize>> {
    return this.queries.execute(new Authorize(body, principal, query.version));
  }

  @Serves(reconcile)
  reconcile({ body, principal, query }: Call<typeof reconcile>): Promise<Reply<typeof reconcile>> {
    return this.commands.execute(new Reconcile(body, principal, query.version));
  }
}
