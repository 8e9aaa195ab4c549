import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { offsetOf, type FoundRecord, type Page, type QueryOf, type routes } from '#contracts';
import { HistoryStore } from './ports.js';

export class FindRecords extends Query<Page<FoundRecord>> {
  constructor(readonly query: QueryOf<typeof routes.findRecords>) {
    super();
  }
}

@QueryHandler(FindRecords)
export class FindRecordsHandler implements IQueryHandler<FindRecords> {
  constructor(private readonly store: HistoryStore) {}

  async execute({ query }: FindRecords): Promise<Page<FoundRecord>> {
    const { q: text, filter, limit } = query;
    const spellings = [...new Set([text, text.toUpperCase(), text.toLowerCase()])];
    const isWhole = ({ recordId }: FoundRecord): number => Number(spellings.includes(recordId));
    const found = (await this.store.findRecords(spellings, filter.entity)).sort((a, b) => isWhole(b) - isWhole(a));
    return { items: found.slice(offsetOf(query), offsetOf(query) + limit), total: found.length };
  }
}
