import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { RunTestFiles } from '../application/run-test-files.js';
import { TestOfDecision } from '../application/test-of-decision.js';

const { runTestFiles, testOfDecision } = routes;

@Controller()
export class ModelTestsController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(runTestFiles)
  run({ body }: Call<typeof runTestFiles>): Promise<Reply<typeof runTestFiles>> {
    return this.queries.execute(new RunTestFiles(body));
  }

  @Serves(testOfDecision)
  ofDecision({ params, query }: Call<typeof testOfDecision>): Promise<Reply<typeof testOfDecision>> {
    return this.queries.execute(new TestOfDecision(params.id, query.name));
  }
}
