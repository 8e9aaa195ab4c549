import { Injectable } from '@nestjs/common';
import { events, type BylawEvent } from '#contracts';
import { Database } from '#skeleton/database';
import type { ErasedRows, Eraser } from '../../application/ports.js';
import { erasedEvent } from '../../domain/erased-documents.js';
import { differs, type Erasure } from '../../domain/erasure.js';
import { candidatesIn, erasedAmong, type Haystack } from './candidates.js';

/** A notification may quote a record without naming it. */
const IS_NOTIFICATION = `type = '${events.notificationRaised.type}'`;

// The outbox comes first, since deliveries are copied from it.
const HAYSTACKS: readonly Haystack[] = [
  { table: 'evaluator.outbox', key: 'position', columns: 'event', or: IS_NOTIFICATION },
  { table: 'evaluator.webhook_deliveries', key: 'event_id', columns: 'event', or: 'true' },
];

/** Rewrites the events that are stored. Those that are made from the log follow it by themselves. */
@Injectable()
export class EventEraser implements Eraser {
  constructor(private readonly database: Database) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    let changed = 0;
    for (const haystack of HAYSTACKS) {
      for await (const keys of candidatesIn(this.database, haystack, erasure))
        changed += await this.rewrite(haystack, keys, erasure);
    }
    return { events: changed };
  }

  private async rewrite({ table, key }: Haystack, keys: readonly string[], erasure: Erasure): Promise<number> {
    const rows = await this.database.rows<{ key: string; event: BylawEvent<{ decisionId?: string }> }>(
      `SELECT ${key}::text AS key, event FROM ${table} WHERE ${key} = ANY($1) AND event ->> 'type' <> $2`,
      [keys, events.auditCheckpointSigned.type],
    );
    const erased = await erasedAmong(
      this.database,
      rows.map(({ event }) => event.data.decisionId),
    );
    let changed = 0;
    for (const row of rows) {
      const event = erasedEvent(row.event, erasure, erased.has(row.event.data.decisionId));
      if (!differs(row.event, event)) continue;
      await this.database.rows(`UPDATE ${table} SET event = $2 WHERE ${key} = $1`, [row.key, JSON.stringify(event)]);
      changed += 1;
    }
    return changed;
  }
}
