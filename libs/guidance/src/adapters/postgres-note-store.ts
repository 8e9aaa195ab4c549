import { Injectable } from '@nestjs/common';
import type { Page } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { NoteStore, type NoteQuery } from '../application/ports.js';
import { idOf, type Note } from '../domain/passage.js';
import { plainTextOf } from './plain-text.js';

const TABLE = 'evaluator.notes';

@Injectable()
export class PostgresNoteStore extends NoteStore {
  constructor(private readonly database: Database) {
    super();
  }

  async revision(): Promise<number> {
    const [state] = await this.database.rows<{ revision: number }>(
      'SELECT notes_revision AS revision FROM evaluator.guidance_state',
    );
    return state?.revision ?? 0;
  }

  async all(): Promise<Note[]> {
    const rows = await this.database.rows<{ note: Note }>(`SELECT note FROM ${TABLE} ORDER BY lower(title), id`);
    return rows.map(({ note }) => note);
  }

  async find(id: string): Promise<Note | undefined> {
    const [row] = await this.database.rows<{ note: Note }>(`SELECT note FROM ${TABLE} WHERE id = $1`, [id]);
    return row?.note;
  }

  list({ filter, page, limit, sort }: NoteQuery, among?: readonly string[]): Promise<Page<Note>> {
    const where = new Conditions().given(filter.rule, '? = ANY(rules)').given(filter.source, 'source = ?');
    const ids = among && `${where.bind(among)}::text[]`;
    if (ids) where.and(`id = ANY(${ids})`);
    const paging = { page, limit, sort: ids ? [{ field: 'rank', descending: false } as const] : sort };
    const sortColumns = {
      title: 'lower(title)',
      createdAt: 'created_at',
      updatedAt: 'updated_at',
      rank: `array_position(${ids ?? ''}, id)`,
    };
    return searchPage(this.database, { table: TABLE, document: 'note', where, paging, sortColumns });
  }

  async save(note: Note): Promise<void> {
    const { id, title, text, rules, source, createdAt, updatedAt, updatedBy } = note;
    const ofNote = [id, createdAt, updatedAt, title, rules, source, JSON.stringify(note)];
    const ofPassage = [idOf({ kind: 'note', ref: id }), await plainTextOf(text), updatedBy];
    await this.database.transaction(async () => {
      await this.remove(id);
      await this.database.rows(
        `WITH note AS (INSERT INTO ${TABLE} VALUES ($1, $2, $3, $4, $5, $6, $7))
         INSERT INTO evaluator.passages (id, kind, ref, title, body, author, created_at)
         VALUES ($8, 'note', $1, $4, $9, $10, $3)`,
        [...ofNote, ...ofPassage],
      );
    });
  }

  async remove(id: string): Promise<boolean> {
    const removed = await this.database.rows(
      `WITH revision AS (UPDATE evaluator.guidance_state SET notes_revision = notes_revision + 1),
         passage AS (DELETE FROM evaluator.passages WHERE id = $2)
       DELETE FROM ${TABLE} WHERE id = $1 RETURNING 1`,
      [id, idOf({ kind: 'note', ref: id })],
    );
    return removed.length > 0;
  }
}
