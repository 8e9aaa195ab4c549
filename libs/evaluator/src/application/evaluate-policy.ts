import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { ResultOf, routes } from '#contracts';
import { Clock } from '#skeleton/runtime';
import { concludePolicy, framePolicy, type PolicyQuestion } from '../domain/policy-case.js';
import { CurrentModel } from './ports.js';

type Evaluation = ResultOf<typeof routes.evaluatePolicy>;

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
    private readonly current: CurrentModel,
    private readonly clock: Clock,
  ) {}

  async execute({ question, version }: EvaluatePolicy): Promise<Evaluation> {
    const { book, engine } = await this.current.read(version);
    const subject = framePolicy(book, { ...question, now: this.clock.now().toISOString() });
    const { verdicts } = await engine.evaluate({ ...subject, program: subject.program.name });
    return { ...concludePolicy(book, subject, verdicts), semanticVersion: book.semanticVersion, engine: engine.name };
  }
}
