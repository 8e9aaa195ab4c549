import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { routes, type InputOf, type Principal, type UnseenNames } from '#contracts';
import { Peers } from '#skeleton/runtime';
import { NameFinder } from './name-finder.js';

export class FindUnseenNames extends Query<UnseenNames> {
  constructor(
    readonly draft: InputOf<typeof routes.findUnseenNames>['body'],
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(FindUnseenNames)
export class FindUnseenNamesHandler implements IQueryHandler<FindUnseenNames> {
  constructor(
    private readonly peers: Peers,
    private readonly finder: NameFinder,
  ) {}

  async execute({ draft, reader }: FindUnseenNames): Promise<UnseenNames> {
    return this.finder.unseenIn(await this.peers.call(routes.planDraft, { body: draft }), reader);
  }
}
