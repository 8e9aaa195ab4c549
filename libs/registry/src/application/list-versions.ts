import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Page, QueryOf, routes } from '#contracts';
import type { Version } from '../domain/version.js';
import { ModelHistory } from './ports.js';

export class ListVersions extends Query<Page<Version>> {
  constructor(readonly query: QueryOf<typeof routes.listVersions>) {
    super();
  }
}

@QueryHandler(ListVersions)
export class ListVersionsHandler implements IQueryHandler<ListVersions> {
  constructor(private readonly history: ModelHistory) {}

  execute({ query }: ListVersions): Promise<Page<Version>> {
    return this.history.list(query);
  }
}
