import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { eventColumnOf } from '../../../log/adapters/decision-events.js';
import { decisionOf, entryOf, readDecisionRows, rowOf, type SealedRow } from '../../../log/adapters/decision-row.js';
import type { ErasedRows, Eraser } from '../../application/ports.js';
import { Sealer } from '../../application/sealer.js';
import { hashOf, leafOf, type Leaf } from '../../domain/entry.js';
import { erasedDecision } from '../../domain/erased-documents.js';
import { differs, type Erasure } from '../../domain/erasure.js';
import { candidatesIn, type Haystack } from './candidates.js';

const DECISIONS: Haystack = {
  table: 'evaluator.decisions',
  key: 'id',
  columns: 'client, actor, record_id, decision, input, answer',
  // A kept answer of the released layout does not say whose it is.
  or: 'entity IS NULL',
};

// The fingerprint is a hash of the request, against which a guess could be tested.
const REWRITE = `
  UPDATE evaluator.decisions SET key = NULL, fingerprint = NULL,
    client = $2, actor = $3, record_id = $4, decision = $5, input = $6, salt = $7, replaces = $8,
    event = nullif($9, '')::json
  WHERE id = $1`;

@Injectable()
export class DecisionEraser implements Eraser {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    const erased = { decisions: 0, answers: 0 };
    for await (const ids of candidatesIn(this.database, DECISIONS, erasure)) {
      const unlogged = 'DELETE FROM evaluator.decisions WHERE id = ANY($1) AND NOT logged RETURNING 1';
      erased.answers += (await this.database.rows(unlogged, [ids])).length;
      await this.sealer.sealEntries(async () => {
        const leaves: Leaf[] = [];
        for await (const row of readDecisionRows(this.database, ids)) {
          const leaf = row && (await this.rewrite(row, erasure));
          if (leaf) leaves.push(leaf);
        }
        erased.decisions += leaves.length;
        return leaves;
      });
    }
    return erased;
  }

  /** It seals the hash of the row as it was found, so a row that had been tampered with still fails afterwards. */
  private async rewrite(found: SealedRow, erasure: Erasure): Promise<Leaf | undefined> {
    const before = decisionOf(found);
    const after = erasedDecision(before, erasure);
    if (!differs(before, after)) return undefined;
    const { client, actor, recordId, decision, input, salt } = rowOf(after, randomUUID());
    const replaces = [...(found.replaces ?? []), hashOf(entryOf(found))];
    const event = eventColumnOf(after);
    await this.database.rows(REWRITE, [found.id, client, actor, recordId, decision, input, salt, replaces, event]);
    return leafOf(entryOf({ ...found, client, actor, recordId, decision, input, salt, replaces }));
  }
}
