import { Injectable } from '@nestjs/common';
import { Database, MAINTENANCE_MS } from '#skeleton/database';
import type { ErasedRows, Eraser } from '../../application/ports.js';
import type { Erasure } from '../../domain/erasure.js';

const isPerson = (column: string): string => `lower(btrim(${column})) = lower(btrim($1))`;
const renamed = (column: string): string => `${column} = CASE WHEN ${column} = $1 THEN $2 ELSE ${column} END`;
const renameNode = (table: string): string =>
  `UPDATE evaluator.${table} SET ${renamed('from_node')}, ${renamed('to_node')} WHERE from_node = $1 OR to_node = $1`;

const RENAME_NOTE_AUTHOR = `
  WITH passages AS (UPDATE evaluator.passages SET author = $2 WHERE kind = 'note' AND ${isPerson('author')}),
    revision AS (UPDATE evaluator.guidance_state SET notes_revision = notes_revision + 1)
  UPDATE evaluator.notes SET note = jsonb_set(note::jsonb, '{updatedBy}', to_jsonb($2::text))
  WHERE ${isPerson(`note ->> 'updatedBy'`)}`;

/** Renames a person among the relationships and as the author of notes. A path that leads through them still holds. */
@Injectable()
export class PersonEraser implements Eraser {
  constructor(private readonly database: Database) {}

  async erase({ entity, id, pseudonym, nodes }: Erasure): Promise<ErasedRows> {
    if (entity !== undefined) return {};
    const count = async (update: string, values: readonly string[]): Promise<number> =>
      (await this.database.rows(`${update} RETURNING 1`, values)).length;
    const rename = async (): Promise<ErasedRows> => {
      await this.database.lock('relationships');
      let relationships = await count(
        `UPDATE evaluator.relationship_events SET author = $2 WHERE ${isPerson('author')}`,
        [id, pseudonym],
      );
      for (const node of nodes) {
        for (const table of ['relationships', 'relationship_events'])
          relationships += await count(renameNode(table), node);
      }
      return { relationships, notes: await count(RENAME_NOTE_AUTHOR, [id, pseudonym]) };
    };
    return this.database.transaction(rename, { statementTimeoutMs: MAINTENANCE_MS });
  }
}
