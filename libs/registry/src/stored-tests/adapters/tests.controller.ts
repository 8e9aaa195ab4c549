import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, routes } from '#contracts';
import { Serves, WithStatus, type Call, type Reply } from '#skeleton/http';
import { Ids } from '#skeleton/runtime';
import { ReadModel } from '../../application/read-model.js';
import { CreateTest } from '../application/create-test.js';
import { DeleteTest } from '../application/delete-test.js';
import { ListTests } from '../application/list-tests.js';
import { RunTests } from '../application/run-tests.js';

const { listTests, createTest, deleteTest, runTests } = routes;

@Controller()
export class TestsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly ids: Ids,
  ) {}

  @Serves(listTests)
  async list({ query }: Call<typeof listTests>): Promise<Reply<typeof listTests>> {
    return mapPage(await this.queries.execute(new ListTests(query)), (test) => ({ id: test.path, attributes: test }));
  }

  @Serves(createTest)
  async create({ principal, query, body }: Call<typeof createTest>): Promise<Reply<typeof createTest>> {
    const { test, submitted } = await this.commands.execute(new CreateTest(body, principal, query));
    const reply = (status: number, semanticVersion: number, proposalId: string | null): Reply<typeof createTest> =>
      new WithStatus(status, { id: test.path, attributes: { ...test, semanticVersion, proposalId } });
    if ('change' in submitted) return reply(submitted.created ? 201 : 200, submitted.change.semanticVersion, null);
    return reply(202, (await this.queries.execute(new ReadModel())).version.semanticVersion, submitted.proposalId);
  }

  @Serves(deleteTest)
  async delete({ principal, params, query }: Call<typeof deleteTest>): Promise<undefined> {
    await this.commands.execute(new DeleteTest(params.id, { author: principal.id, ...query }));
  }

  @Serves(runTests)
  async run({ body }: Call<typeof runTests>): Promise<Reply<typeof runTests>> {
    return { id: this.ids.next(), attributes: await this.queries.execute(new RunTests(body.files)) };
  }
}
