import type { Provider, Type } from '@nestjs/common';
import { VoteEntries, WithdrawalEntries } from '../approvals/adapters/approval-entries.js';
import { ApprovalEraser } from './adapters/erasure/approval-eraser.js';
import { CopyEraser } from './adapters/erasure/copy-eraser.js';
import { DecisionEraser } from './adapters/erasure/decision-eraser.js';
import { ErasureRecordEraser } from './adapters/erasure/erasure-record-eraser.js';
import { EventEraser } from './adapters/erasure/event-eraser.js';
import { PersonEraser } from './adapters/erasure/person-eraser.js';
import { PostgresErasureStore } from './adapters/erasure/postgres-erasure-store.js';
import { PostgresCheckpointStore } from './adapters/postgres-checkpoint-store.js';
import { ENTRY_SOURCES, PostgresEntryStore } from './adapters/postgres-entry-store.js';
import { PostgresSealQueue } from './adapters/postgres-seal-queue.js';
import { AuditKeys } from './application/audit-keys.js';
import { AuditRetention } from './application/audit-retention.js';
import { EraseHandler } from './application/erase.js';
import { ExportAuditLogHandler } from './application/export-audit-log.js';
import { ModelVersions, VersionSealer } from './application/model-versions.js';
import { PeerEraser } from './application/peer-eraser.js';
import { CheckpointStore, EntryStore, ERASERS, ErasureStore, SealQueue } from './application/ports.js';
import { Sealer } from './application/sealer.js';

/** Every kind of entry beside decisions. */
const SOURCES = [VoteEntries, WithdrawalEntries, ModelVersions, PostgresErasureStore];
/** Every place that holds personal data. Decisions come first, since events and copies are judged by them. */
const PLACES = [DecisionEraser, ApprovalEraser, EventEraser, CopyEraser, PersonEraser, ErasureRecordEraser, PeerEraser];

const listOf = (provide: symbol, inject: Type[]): Provider => ({
  provide,
  inject,
  useFactory: (...all: unknown[]) => all,
});

export const auditProviders: Provider[] = [
  ...SOURCES,
  ...PLACES,
  listOf(ENTRY_SOURCES, SOURCES),
  listOf(ERASERS, PLACES),
  { provide: ErasureStore, useExisting: PostgresErasureStore },
  { provide: CheckpointStore, useClass: PostgresCheckpointStore },
  { provide: EntryStore, useClass: PostgresEntryStore },
  { provide: SealQueue, useExisting: PostgresSealQueue },
  PostgresSealQueue,
  AuditKeys,
  AuditRetention,
  Sealer,
  VersionSealer,
  EraseHandler,
  ExportAuditLogHandler,
];
