import type { Provider } from '@nestjs/common';
import { PostgresHistoryStore } from './adapters/postgres-history-store.js';
import { FindRecordsHandler } from './application/find-records.js';
import { HistoryStore } from './application/ports.js';
import { ExportHistoryHandler, ReadHistoryHandler } from './application/read-history.js';

export const historyProviders: Provider[] = [
  { provide: HistoryStore, useClass: PostgresHistoryStore },
  ExportHistoryHandler,
  FindRecordsHandler,
  ReadHistoryHandler,
];
