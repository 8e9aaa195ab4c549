import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { ERASURE } from '../../application/erase.js';
import { EntryStore, type ErasedRows, type Eraser } from '../../application/ports.js';
import { Sealer } from '../../application/sealer.js';
import { differs, type Erasure } from '../../domain/erasure.js';
import { candidatesIn } from './candidates.js';
import { contentOf, ERASURES, type ErasureRow } from './postgres-erasure-store.js';

/** An administrator who has erased others may be erased in turn. The reasons that they gave stay, without the id. */
@Injectable()
export class ErasureRecordEraser implements Eraser {
  constructor(
    private readonly database: Database,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
  ) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    for await (const ids of candidatesIn(this.database, { table: ERASURES, key: 'id', columns: 'erasure' }, erasure)) {
      await this.sealer.sealEntries(async () => {
        const changes = [];
        for (const row of await this.database.rows<ErasureRow>(
          `SELECT id, erasure FROM ${ERASURES} WHERE id = ANY($1)`,
          [ids],
        )) {
          const { by, reason } = row.erasure;
          const after = { ...row.erasure, ...erasure.from({ by, reason }) };
          if (!differs(row.erasure, after)) continue;
          await this.database.rows(`UPDATE ${ERASURES} SET erasure = $2 WHERE id = $1`, [
            row.id,
            JSON.stringify(after),
          ]);
          changes.push({ ref: row.id, before: contentOf(row.erasure), after: contentOf(after) });
        }
        return this.entries.amend(ERASURE, changes);
      });
    }
    return {};
  }
}
