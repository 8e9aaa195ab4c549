import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes, type Resource } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { CancelReplay } from '../application/cancel-replay.js';
import { ListReplays, ReadReplay } from '../application/read-replays.js';
import { StartReplay } from '../application/start-replay.js';

const { startReplay, listReplays, getReplay, cancelReplay } = routes;

@Controller()
export class ReplaysController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(startReplay)
  async start({ body, principal }: Call<typeof startReplay>): Promise<Reply<typeof startReplay>> {
    return linked(await this.commands.execute(new StartReplay(body, principal)));
  }

  @Serves(listReplays)
  async list({ query }: Call<typeof listReplays>): Promise<Reply<typeof listReplays>> {
    return mapPage(await this.queries.execute(new ListReplays(query)), linked);
  }

  @Serves(getReplay)
  async get({ params, principal }: Call<typeof getReplay>): Promise<Reply<typeof getReplay>> {
    return linked(await this.queries.execute(new ReadReplay(params.id, principal)));
  }

  @Serves(cancelReplay)
  async cancel({ params }: Call<typeof cancelReplay>): Promise<undefined> {
    await this.commands.execute(new CancelReplay(params.id));
  }
}

function linked<Attributes>(replay: Resource<Attributes>): Resource<Attributes> {
  return { ...replay, links: { self: pathOf(getReplay, { id: replay.id }) } };
}
