import { Injectable } from '@nestjs/common';
import { NIL, validate as isUuid } from 'uuid';
import { mapPage, type ErasureRecord, type ErasureView, type Page, type Paging, type Resource } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { ERASURE } from '../../application/erase.js';
import { ErasureStore, type EntrySource, type ErasedRows } from '../../application/ports.js';
import type { Content, Subject } from '../../domain/entry.js';

export const ERASURES = 'evaluator.erasures';
const ERASURES_A_STEP = 500;

export interface ErasureRow {
  readonly id: string;
  readonly erasure: ErasureRecord;
}

export function contentOf({ reason, ...summary }: ErasureRecord): Content {
  return { summary, details: JSON.stringify({ reason }) };
}

/** The record of each erasure. Retention never removes one. */
@Injectable()
export class PostgresErasureStore extends ErasureStore implements EntrySource {
  readonly kind = ERASURE;

  constructor(private readonly database: Database) {
    super();
  }

  async add(id: string, record: ErasureRecord): Promise<Subject> {
    await this.database.rows(`INSERT INTO ${ERASURES} VALUES ($1, $2, $3)`, [
      id,
      record.createdAt,
      JSON.stringify(record),
    ]);
    return { ref: id, content: contentOf(record) };
  }

  async finish(id: string, rows: ErasedRows): Promise<void> {
    await this.database.rows(`UPDATE ${ERASURES} SET rows = $2 WHERE id = $1`, [id, JSON.stringify(rows)]);
  }

  async count(): Promise<number> {
    return (await this.database.rows<{ count: number }>(`SELECT count(rows)::int FROM ${ERASURES}`))[0]?.count ?? 0;
  }

  async page(paging: Paging<'createdAt'>): Promise<Page<Resource<ErasureView>>> {
    const page: Page<ErasureRow & Pick<ErasureView, 'rows'>> = await searchPage(this.database, {
      ...{ table: ERASURES, where: new Conditions(), paging, sortColumns: { createdAt: 'created_at' } },
      document: `json_build_object('id', id, 'erasure', erasure, 'rows', rows)`,
    });
    return mapPage(page, ({ id, erasure, rows }) => ({ id, attributes: { ...erasure, rows } }));
  }

  async read(refs: readonly string[]): Promise<Map<string, Content>> {
    const rows = await this.database.rows<ErasureRow>(`SELECT id, erasure FROM ${ERASURES} WHERE id = ANY($1)`, [
      refs.filter(isUuid),
    ]);
    return new Map(rows.map(({ id, erasure }) => [id, contentOf(erasure)]));
  }

  async list(after: string = NIL): Promise<{ subjects: Subject[]; after: string } | undefined> {
    const rows = await this.database.rows<ErasureRow>(
      `SELECT id, erasure FROM ${ERASURES} WHERE id > $1 ORDER BY id LIMIT ${ERASURES_A_STEP}`,
      [after],
    );
    const last = rows.at(-1);
    return (
      last && { subjects: rows.map(({ id, erasure }) => ({ ref: id, content: contentOf(erasure) })), after: last.id }
    );
  }
}
