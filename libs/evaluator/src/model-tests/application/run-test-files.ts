import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import type { CaseResult, routes, TestRun } from '#contracts';
import { isJsonObject, NO_FACTS, readCases, secretsOfWorld, type Secret, type TestCase } from '#language';
import { ModelSource } from '../../model/application/ports.js';
import { Rulebook } from '../../model/domain/rulebook.js';
import { rulesReading } from '../domain/blind-rules.js';
import { LocalEvaluator, LocalTools } from './local-evaluator.js';
import { runCase, testRunOf } from './run-case.js';

export class RunTestFiles extends Query<TestRun> {
  constructor(readonly terms: z.output<typeof routes.runTestFiles.body>) {
    super();
  }
}

@QueryHandler(RunTestFiles)
export class RunTestFilesHandler implements IQueryHandler<RunTestFiles> {
  constructor(
    private readonly current: ModelSource,
    private readonly tools: LocalTools,
  ) {}

  async execute({ terms: { semanticVersion, programs, world, files } }: RunTestFiles): Promise<TestRun> {
    const draft = new Rulebook(semanticVersion, programs, world);
    const secrets = [(await this.current.read()).book, draft].flatMap((book) =>
      secretsOfWorld(book.world, (name) => book.findEntity(name), NO_FACTS.actor),
    );
    const evaluator = new LocalEvaluator(draft, this.tools);
    const { cases, faults } = readCases(files);
    // A stored file that this release cannot read must not count as passed.
    const results = faults.map(({ file, line, column, message }): CaseResult => ({
      name: message,
      file,
      line,
      column,
      passed: false,
      differences: [],
    }));
    for (const testCase of cases) {
      const isSecret = readsSecrets(evaluator, testCase, secrets);
      results.push(isSecret ? skipped(testCase) : (await runCase(evaluator, testCase)).result);
      // Decisions share this thread.
      await nextTurn();
    }
    return testRunOf(results);
  }
}

/** Many may read the results, and a case may name any actor. Lists that the case brings itself are no secret. */
function readsSecrets(evaluator: LocalEvaluator, { request }: TestCase, secrets: readonly Secret[]): boolean {
  const program = evaluator.programOf(request);
  if (program?.kind !== 'policy') return false;
  const data = isJsonObject(request.data) ? request.data : {};
  const ofModel = secrets.filter(({ path: [, list = ''] }) => data[list] === undefined);
  return rulesReading(program.rules, ofModel).size > 0;
}

function skipped({ name, file, line, column }: TestCase): CaseResult {
  const why = 'The Policy reads restricted values of instances.';
  return { name, file, line, column, passed: false, skipped: why, differences: [] };
}
