import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { NIL, v7 } from 'uuid';
import type { AuditCheckpoint } from '#contracts';
import { Database } from '#skeleton/database';
import { entryOf, readDecisionRows } from '../../log/adapters/decision-row.js';
import { MODEL_VERSION } from '../application/model-versions.js';
import {
  EntryStore,
  type Change,
  type EntrySource,
  type StoredContent,
  type StoredEntry,
} from '../application/ports.js';
import type { CheckpointDraft } from '../domain/checkpoint.js';
import { hashOf, leafOf, sorted, type Leaf, type Subject } from '../domain/entry.js';
import { findUnsealed, MOST_UNSEALED } from './unsealed-rows.js';

/** The injection token of every `EntrySource`. */
export const ENTRY_SOURCES = Symbol('entry sources');

const TABLE = 'evaluator.audit_entries';
const DECISIONS_A_STEP = 2000;
const BYTES_A_STEP = 32 * 1024 * 1024;

interface Pointer {
  readonly id: string;
  readonly kind: string;
  readonly ref: string;
  readonly salt: string;
  readonly replaces?: readonly string[] | null;
}

/** The `ref` is hashed too, so that an entry cannot be pointed at another subject. */
function entryAt({ id, kind, ref, salt, replaces }: Pointer, content: StoredContent): StoredEntry {
  return { ...content, id, kind, salt, replaces: replaces ?? undefined, summary: sorted({ ref, ...content.summary }) };
}

@Injectable()
export class PostgresEntryStore extends EntryStore {
  constructor(
    private readonly database: Database,
    @Inject(ENTRY_SOURCES) private readonly sources: readonly EntrySource[],
  ) {
    super();
  }

  async add(kind: string, subjects: readonly Subject[]): Promise<Leaf[]> {
    const rows = subjects.map(({ ref, at, content }) => {
      const pointer = {
        id: at === undefined ? randomUUID() : v7({ msecs: Date.parse(at) }),
        kind,
        ref,
        salt: randomUUID(),
      };
      return { ...pointer, ...leafOf(entryAt(pointer, content)) };
    });
    await this.database.rows(`INSERT INTO ${TABLE} SELECT * FROM json_populate_recordset(NULL::${TABLE}, $1)`, [
      JSON.stringify(rows),
    ]);
    return rows.map(({ id, hash }) => ({ id, hash }));
  }

  async amend(kind: string, changes: readonly Change[]): Promise<Leaf[]> {
    const leaves: Leaf[] = [];
    for (const { ref, before, after } of changes) {
      const pointers = await this.database.rows<Pointer & Leaf>(`SELECT * FROM ${TABLE} WHERE kind = $1 AND ref = $2`, [
        kind,
        ref,
      ]);
      // An erasure that broke off may have sealed the change before it was made.
      for (const pointer of pointers.filter((one) => hashOf(entryAt(one, after)) !== one.hash)) {
        const [salt, replaces] = [randomUUID(), [...(pointer.replaces ?? []), hashOf(entryAt(pointer, before))]];
        const { id, hash } = leafOf(entryAt({ ...pointer, salt, replaces }, after));
        await this.database.rows(`UPDATE ${TABLE} SET salt = $2, replaces = $3, hash = $4 WHERE id = $1`, [
          id,
          salt,
          replaces,
          hash,
        ]);
        leaves.push({ id, hash });
      }
    }
    return leaves;
  }

  async *read(ids: readonly string[]): AsyncIterable<StoredEntry | undefined> {
    const others = await this.otherEntries(ids);
    let index = 0;
    for await (const row of readDecisionRows(this.database, ids)) {
      const other = others.get(ids[index++] ?? '');
      // A decision that was inserted under the id of another entry must not hide behind it.
      yield row ? entryOf(row) : other;
    }
  }

  async existing(ids: readonly string[]): Promise<Set<string>> {
    const decisions = await this.database.rows<{ id: string }>(
      'SELECT id FROM evaluator.decisions WHERE id = ANY($1)',
      [ids],
    );
    return new Set([...decisions.map(({ id }) => id), ...(await this.otherEntries(ids)).keys()]);
  }

  async forget(ids: readonly string[]): Promise<void> {
    await this.database.rows(`DELETE FROM ${TABLE} WHERE id = ANY($1)`, [ids]);
  }

  async latestVersion(): Promise<number> {
    const [row] = await this.database.rows<{ latest: number | null }>(
      `SELECT max(substring(ref FROM '^\\d{1,9}$')::integer) AS latest FROM ${TABLE} WHERE kind = $1`,
      [MODEL_VERSION],
    );
    return row?.latest ?? 0;
  }

  /** Decisions come first, and then the other kinds in turn. */
  async backlogAfter(reached: AuditCheckpoint['backlog']): Promise<CheckpointDraft | undefined> {
    const start = this.sources.findIndex(({ kind }) => kind === reached?.kind);
    const decisions = start === -1 ? await this.decisionsAfter(reached?.after ?? NIL) : undefined;
    if (decisions) return decisions;
    for (const source of this.sources.slice(Math.max(start, 0))) {
      const { kind } = source;
      const next = await source.list?.(kind === reached?.kind ? reached.after : undefined);
      if (!next) continue;
      return {
        leaves: await this.add(kind, await this.withoutEntry(kind, next.subjects)),
        backlog: { kind, after: next.after },
      };
    }
    return undefined;
  }

  async unsealed(now: Date): Promise<{ kind: string; id: string }[]> {
    const found = [
      ...(await findUnsealed(this.database, 'evaluator.decisions WHERE logged', now)).map((id) => ({
        kind: 'decision',
        id,
      })),
      ...(await this.database.rows<{ kind: string; id: string }>(
        `SELECT kind, ref AS id FROM ${TABLE} WHERE id = ANY($1)`,
        [await findUnsealed(this.database, `${TABLE} WHERE true`, now)],
      )),
    ];
    for (const source of this.sources) {
      for (
        let next = await source.list?.(undefined);
        next && found.length < MOST_UNSEALED;
        next = await source.list?.(next.after)
      ) {
        const strays = await this.withoutEntry(source.kind, next.subjects);
        found.push(...strays.map(({ ref }) => ({ kind: source.kind, id: ref })));
      }
    }
    return found.slice(0, MOST_UNSEALED);
  }

  /** The released layout has no `input`. */
  private async decisionsAfter(id: string): Promise<CheckpointDraft | undefined> {
    const next = await this.database.rows<{ id: string }>(
      `SELECT id FROM evaluator.decisions WHERE logged AND input IS NULL AND id > $1 ORDER BY id LIMIT ${DECISIONS_A_STEP}`,
      [id],
    );
    const leaves: Leaf[] = [];
    let bytes = 0;
    for await (const row of readDecisionRows(
      this.database,
      next.map((one) => one.id),
    )) {
      if (row) leaves.push(leafOf(entryOf(row)));
      bytes += row?.decision.length ?? 0;
      if (bytes >= BYTES_A_STEP) break;
    }
    const last = leaves.at(-1);
    return last && { leaves, backlog: { kind: 'decision', after: last.id } };
  }

  private async withoutEntry(kind: string, subjects: readonly Subject[]): Promise<Subject[]> {
    const rows = await this.database.rows<{ ref: string }>(
      `SELECT ref FROM ${TABLE} WHERE kind = $1 AND ref = ANY($2)`,
      [kind, subjects.map(({ ref }) => ref)],
    );
    const known = new Set(rows.map(({ ref }) => ref));
    return subjects.filter(({ ref }) => !known.has(ref));
  }

  private async otherEntries(ids: readonly string[]): Promise<Map<string, StoredEntry>> {
    const pointers = await this.database.rows<Pointer>(`SELECT * FROM ${TABLE} WHERE id = ANY($1)`, [
      `{${ids.join()}}`,
    ]);
    const entries = new Map<string, StoredEntry>();
    for (const source of this.sources) {
      const ofKind = pointers.filter(({ kind }) => kind === source.kind);
      const contents = ofKind.length > 0 ? await source.read(ofKind.map(({ ref }) => ref)) : undefined;
      for (const pointer of ofKind) {
        const content = contents?.get(pointer.ref);
        if (content) entries.set(pointer.id, entryAt(pointer, content));
      }
    }
    return entries;
  }
}
