import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, pageOf, type Page, type Paging, type StoredTest } from '#contracts';
import { ModelHistory } from '../../application/ports.js';
import { storedTestOf } from '../../domain/test-files.js';

export class ListTests extends Query<Page<StoredTest>> {
  constructor(readonly paging: Paging<'path'>) {
    super();
  }
}

@QueryHandler(ListTests)
export class ListTestsHandler implements IQueryHandler<ListTests> {
  constructor(private readonly history: ModelHistory) {}

  async execute({ paging }: ListTests): Promise<Page<StoredTest>> {
    const tests = await this.history.testsAt((await this.history.latest()).semanticVersion);
    const files = [...tests].map(([path, content]) => ({ path, content }));
    return mapPage(pageOf(files, paging), storedTestOf);
  }
}
