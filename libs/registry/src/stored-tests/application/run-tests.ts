import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { TestRun } from '#contracts';
import type { SourceFile } from '#language';
import { ChangePlanner } from '../../application/change-planner.js';
import { LatestModelCache } from '../../application/latest-model-cache.js';
import { acceptPlan } from '../../domain/accept-plan.js';
import { TestRunner } from './test-runner.js';

export class RunTests extends Query<TestRun> {
  constructor(readonly files: readonly SourceFile[]) {
    super();
  }
}

@QueryHandler(RunTests)
export class RunTestsHandler implements IQueryHandler<RunTests> {
  constructor(
    private readonly current: LatestModelCache,
    private readonly planner: ChangePlanner,
    private readonly runner: TestRunner,
  ) {}

  async execute({ files }: RunTests): Promise<TestRun> {
    const before = await this.current.read();
    return this.runner.run(before.version.semanticVersion, acceptPlan(await this.planner.plan(before, { files })));
  }
}
