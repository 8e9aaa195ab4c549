import type { AuditCheckpoint, ErasureRecord, ErasureView, Page, Paging, Resource } from '#contracts';
import type { Decision } from '../../decisions/domain/decision.js';
import type { CheckpointDraft, Seal } from '../domain/checkpoint.js';
import type { Content, Entry, Leaf, Subject } from '../domain/entry.js';
import type { Erasure } from '../domain/erasure.js';

export interface StoredContent extends Content {
  /** The decision whose restrictions say who may see the details. Without one, every auditor may. */
  readonly decision?: () => Decision;
}

export type StoredEntry = Entry & StoredContent;

export interface Change {
  readonly ref: string;
  /** As it was found, so that tampering still shows afterwards. */
  readonly before: Content;
  readonly after: Content;
}

/**
 * One kind of entry. The log keeps no copy of it: it is read from where it lives whenever it is verified.
 * To seal another kind, add a source to `audit.providers.ts`, and pass each new subject to `Sealer.record`.
 * If it holds personal data, it needs an `Eraser` there too.
 */
export interface EntrySource {
  readonly kind: string;
  /** Those that exist, by `ref`. */
  read(refs: readonly string[]): Promise<Map<string, StoredContent>>;
  /** The next few of all that exist, if any are left: to seal those of an earlier release, and to find inserted ones. */
  list?(after: string | undefined): Promise<{ subjects: Subject[]; after: string } | undefined>;
}

export abstract class EntryStore {
  /** Gives each subject an id and a salt. */
  abstract add(kind: string, subjects: readonly Subject[]): Promise<Leaf[]>;
  /** Gives the entries of changed subjects new salts, and answers the hashes that are to replace theirs. */
  abstract amend(kind: string, changes: readonly Change[]): Promise<Leaf[]>;
  /** One result for each id, in order, as it is stored now. */
  abstract read(ids: readonly string[]): AsyncIterable<StoredEntry | undefined>;
  /** Those of the ids whose entries still exist. */
  abstract existing(ids: readonly string[]): Promise<Set<string>>;
  /** Drops the salts of entries that have expired. */
  abstract forget(ids: readonly string[]): Promise<void>;
  abstract latestVersion(): Promise<number>;
  /** The next few of what an earlier release stored, if any are left. */
  abstract backlogAfter(reached: AuditCheckpoint['backlog']): Promise<CheckpointDraft | undefined>;
  /** The first few things that are stored, and neither sealed nor about to be. */
  abstract unsealed(now: Date): Promise<{ kind: string; id: string }[]>;
}

export abstract class CheckpointStore {
  abstract head(): Promise<AuditCheckpoint | undefined>;
  /** The newest one in the event log. */
  abstract lastPublished(): Promise<AuditCheckpoint | undefined>;
  /** The newest one that retention has signed. */
  abstract lastOfRetention(): Promise<AuditCheckpoint | undefined>;
  /** The next few after `place`, or the first few. Each `place` is where it is stored, whatever it says itself. */
  abstract after(place?: number): Promise<(Seal & { readonly place: number })[]>;
  abstract add(seal: Seal): Promise<void>;
  abstract removeThrough(place: number): Promise<void>;
}

/** The hashes of entries that have been committed, and wait for the next checkpoint. */
export abstract class SealQueue {
  abstract add(leaves: readonly Leaf[]): Promise<void>;
  /** Whether `take` would find any. */
  abstract hasWaiting(): Promise<boolean>;
  /** Removes the oldest of those that were added under this server's key. */
  abstract take(): Promise<{ leaves: Leaf[]; hasMore: boolean }>;
  /** The id of the entry that has waited longest, under any key. */
  abstract oldest(): Promise<string | undefined>;
}

/** How many rows an erasure has changed or removed, by what they held. */
export type ErasedRows = Readonly<Record<string, number>>;

/** One place that holds personal data. Erasing from it again does no harm. */
export interface Eraser {
  erase(erasure: Erasure): Promise<ErasedRows>;
}

/** The injection token of every `Eraser`, in the order in which they run. */
export const ERASERS = Symbol('erasers');

export abstract class ErasureStore {
  abstract add(id: string, record: ErasureRecord): Promise<Subject>;
  abstract finish(id: string, rows: ErasedRows): Promise<void>;
  /** How many have finished. */
  abstract count(): Promise<number>;
  abstract page(paging: Paging<'createdAt'>): Promise<Page<Resource<ErasureView>>>;
}
