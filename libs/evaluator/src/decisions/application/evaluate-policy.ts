import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Clock } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import type { Evaluation, PolicyQuestion } from '../domain/policy-case.js';
import { ComputationRunner } from './computation-runner.js';

export class EvaluatePolicy extends Query<Evaluation> {
  constructor(
    readonly question: Omit<PolicyQuestion, 'now'>,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@QueryHandler(EvaluatePolicy)
export class EvaluatePolicyHandler implements IQueryHandler<EvaluatePolicy> {
  constructor(
    private readonly current: ModelSource,
    private readonly runner: ComputationRunner,
    private readonly clock: Clock,
  ) {}

  async execute({ question, version }: EvaluatePolicy): Promise<Evaluation> {
    const input = { ...question, now: this.clock.now().toISOString() };
    return this.runner.run(await this.current.read(version), { name: 'evaluatePolicy', input }, question.data);
  }
}
