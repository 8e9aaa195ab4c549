import type { Provider } from '@nestjs/common';
import { VoteEntries } from '../approvals/adapters/vote-entries.js';
import { PostgresCheckpointStore } from './adapters/postgres-checkpoint-store.js';
import { ENTRY_SOURCES, PostgresEntryStore } from './adapters/postgres-entry-store.js';
import { PostgresSealQueue } from './adapters/postgres-seal-queue.js';
import { AuditKeys } from './application/audit-keys.js';
import { AuditRetention } from './application/audit-retention.js';
import { ExportAuditLogHandler } from './application/export-audit-log.js';
import { ModelVersions, VersionSealer } from './application/model-versions.js';
import { CheckpointStore, EntryStore, SealQueue, type EntrySource } from './application/ports.js';
import { Sealer } from './application/sealer.js';

/** Every kind of entry beside decisions. */
const SOURCES = [VoteEntries, ModelVersions];

export const auditProviders: Provider[] = [
  ...SOURCES,
  { provide: ENTRY_SOURCES, inject: SOURCES, useFactory: (...sources: EntrySource[]) => sources },
  { provide: CheckpointStore, useClass: PostgresCheckpointStore },
  { provide: EntryStore, useClass: PostgresEntryStore },
  { provide: SealQueue, useExisting: PostgresSealQueue },
  PostgresSealQueue,
  AuditKeys,
  AuditRetention,
  Sealer,
  VersionSealer,
  ExportAuditLogHandler,
];
