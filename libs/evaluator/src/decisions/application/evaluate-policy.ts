import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Clock } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import type { PolicyQuestion } from '../domain/policy-case.js';
import { judgePolicy, type Evaluation } from './judge.js';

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
    private readonly graph: RelationshipGraph,
    private readonly clock: Clock,
  ) {}

  async execute({ question, version }: EvaluatePolicy): Promise<Evaluation> {
    return judgePolicy(
      await this.current.read(version),
      { ...question, now: this.clock.now().toISOString() },
      this.graph,
    );
  }
}
