import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { Ids } from '#skeleton/runtime';
import { FindUnseenNames } from '../application/find-unseen-names.js';
import { ReadImpact } from '../application/read-impact.js';
import { StartImpact } from '../application/start-impact.js';

const { startImpact, readImpact, findUnseenNames } = routes;

@Controller()
export class ImpactController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly ids: Ids,
  ) {}

  @Serves(startImpact)
  async start({ body }: Call<typeof startImpact>): Promise<undefined> {
    await this.commands.execute(new StartImpact(body));
  }

  @Serves(readImpact)
  read({ params }: Call<typeof readImpact>): Promise<Reply<typeof readImpact>> {
    return this.queries.execute(new ReadImpact(params.id));
  }

  @Serves(findUnseenNames)
  async unseenNames({ body, principal }: Call<typeof findUnseenNames>): Promise<Reply<typeof findUnseenNames>> {
    const names = await this.queries.execute(new FindUnseenNames(body, principal));
    return { id: this.ids.next(), attributes: { names } };
  }
}
