import { Injectable } from '@nestjs/common';
import { routes, type TestRun } from '#contracts';
import { Peers } from '#skeleton/runtime';
import { ModelHistory } from '../../application/ports.js';
import type { PlannedChange } from '../../domain/accept-plan.js';
import { withTestChanges } from '../../domain/test-files.js';

/** Has the evaluator run the tests that a change would leave, on the model that it would leave. */
@Injectable()
export class TestRunner {
  constructor(
    private readonly history: ModelHistory,
    private readonly peers: Peers,
  ) {}

  /** `semanticVersion` is the one that the change was planned on. */
  async run(semanticVersion: number, { model, tests = [] }: Pick<PlannedChange, 'model' | 'tests'>): Promise<TestRun> {
    const files = withTestChanges(await this.history.testsAt(semanticVersion), tests);
    if (files.length === 0) return { passed: 0, failed: 0, skipped: 0, cases: [] };
    const [programs, world] = [JSON.stringify(model.programs()), JSON.stringify(model.world())];
    return this.peers.call(routes.runTestFiles, { body: { semanticVersion, programs, world, files } });
  }
}
