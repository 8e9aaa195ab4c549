import type { FoundRecord, Page, Paging } from '#contracts';
import type { Occurrence } from '../domain/history-entry.js';

export interface RecordKey {
  readonly entity: string;
  readonly recordId: string;
}

export abstract class HistoryStore {
  abstract page(record: RecordKey, paging: Paging<'createdAt'>): Promise<Page<Occurrence>>;
  /** The first few records whose ids begin in one of these ways, by id. */
  abstract findRecords(beginnings: readonly string[], entity: string | undefined): Promise<FoundRecord[]>;
}
