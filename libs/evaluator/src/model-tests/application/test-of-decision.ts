import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, Refusal, type ResultOf, type routes } from '#contracts';
import { readCases, toYaml } from '#language';
import { DecisionLog } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import { caseOfDecision } from '../domain/case-of-decision.js';
import { LocalEvaluator, LocalTools } from './local-evaluator.js';
import { runCase } from './run-case.js';

type TestFile = ResultOf<typeof routes.testOfDecision>;

export class TestOfDecision extends Query<TestFile> {
  constructor(
    readonly decisionId: string,
    readonly name: string | undefined,
  ) {
    super();
  }
}

@QueryHandler(TestOfDecision)
export class TestOfDecisionHandler implements IQueryHandler<TestOfDecision> {
  constructor(
    private readonly log: DecisionLog,
    private readonly current: ModelSource,
    private readonly tools: LocalTools,
  ) {}

  async execute({ decisionId, name }: TestOfDecision): Promise<TestFile> {
    const decision = await this.log.find(decisionId);
    if (!decision) throw notFound('decision', decisionId);
    const { book } = await this.current.read();
    const { action, entity, recordId } = decision.request;
    const usualName = [action, entity, recordId, `as on ${decision.now.slice(0, 10)}`].filter(Boolean).join(' ');
    const content = toYaml([{ cases: [caseOfDecision(decision, book, name ?? usualName)] }]);
    const file = { path: `decisions/${decision.id}.test.yaml`, content };

    // A test that fails from the start would stop every proposal.
    for (const testCase of readCases([file]).cases) {
      const [difference] = (await runCase(new LocalEvaluator(book, this.tools), testCase)).result.differences;
      if (!difference) continue;
      const { path, expected = null, actual = null } = difference;
      const message = `The model decides this otherwise today: ${path} is ${JSON.stringify(actual)}, and was ${JSON.stringify(expected)}.`;
      throw new Refusal('CONFLICT', message, {
        details: [{ field: 'decisionId', code: 'DECIDED_OTHERWISE', message }],
      });
    }
    return file;
  }
}
