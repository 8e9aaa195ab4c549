import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { LIMITS, mapPage, notFound } from '#contracts';
import type { HistoryEntry, Page, Paging, Principal, Resource } from '#contracts';
import { didYouMean } from '#language';
import { OvertakingCheck } from '../../approvals/application/overtaking-check.js';
import { historyEntryOf } from '../domain/history-entry.js';
import { HistoryStore, type RecordKey } from './ports.js';

export type HistoryPage = Page<Resource<HistoryEntry>>;

export class ReadHistory extends Query<HistoryPage> {
  constructor(
    readonly record: RecordKey,
    readonly paging: Paging<'createdAt'>,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ReadHistory)
export class ReadHistoryHandler implements IQueryHandler<ReadHistory> {
  constructor(
    private readonly store: HistoryStore,
    private readonly overtaking: OvertakingCheck,
  ) {}

  async execute({ record, paging, reader }: ReadHistory): Promise<HistoryPage> {
    const book = await this.overtaking.catchUp(record);
    const page = await this.store.page(record, paging);
    // A record keeps its history when its entity is removed.
    if (page.total === 0 && !book.findEntity(record.entity)) {
      const entities = book.programs.flatMap(({ kind, name }) => (kind === 'entity' ? name : []));
      throw notFound('entity', record.entity, didYouMean(record.entity, entities));
    }
    return mapPage(page, (occurrence) => historyEntryOf(occurrence, reader, book));
  }
}

export class ExportHistory extends Query<AsyncIterable<readonly HistoryEntry[]>> {
  constructor(
    readonly record: RecordKey,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ExportHistory)
export class ExportHistoryHandler implements IQueryHandler<ExportHistory> {
  constructor(private readonly history: ReadHistoryHandler) {}

  /** The first page is read at once, so that a refusal comes before the download begins. */
  async execute({ record, reader }: ExportHistory): Promise<AsyncIterable<readonly HistoryEntry[]>> {
    const sort = [{ field: 'createdAt', descending: false }] as const;
    const read = (page: number, skip: number): Promise<HistoryPage> =>
      this.history.execute(new ReadHistory(record, { page, skip, limit: LIMITS.pageSize, sort }, reader));
    return entriesFrom(await read(1, 0), read);
  }
}

async function* entriesFrom(
  first: HistoryPage,
  read: (page: number, skip: number) => Promise<HistoryPage>,
): AsyncIterable<readonly HistoryEntry[]> {
  for (let [part, page] = [first, 1]; ;) {
    yield part.items.map(({ attributes }) => attributes);
    const skip = part.meta?.nextSkip;
    if (skip === undefined && page++ * LIMITS.pageSize >= first.total) return;
    part = await read(page, Number(skip ?? 0));
  }
}
