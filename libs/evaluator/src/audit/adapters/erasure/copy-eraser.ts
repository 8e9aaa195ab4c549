import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import type { Checkpoint, ReplayJob } from '../../../replay/domain/job.js';
import type { ErasedRows, Eraser } from '../../application/ports.js';
import { differs, type Erasure } from '../../domain/erasure.js';
import { candidatesIn, untouchedAmong } from './candidates.js';

const KEYS = 'evaluator.idempotency_keys';
const REPLAYS = 'evaluator.replays';
const ANSWERS_A_STEP = 20;

interface KeptAnswer {
  readonly client: string;
  readonly key: string;
  readonly outcome: string;
}

/** As much of a batch, a trial or an approval as says which decisions it shows. */
interface Shown {
  readonly id?: string;
  readonly attributes?: { readonly decisionId?: string; readonly results?: readonly { readonly id?: string }[] };
}

/** Drops what was worked out from erased decisions: the answers kept for idempotency keys, and the samples of replays. */
@Injectable()
export class CopyEraser implements Eraser {
  constructor(private readonly database: Database) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    return { answers: await this.eraseAnswers(erasure), replays: await this.eraseReplays(erasure) };
  }

  private async eraseAnswers(erasure: Erasure): Promise<number> {
    let [dropped, last]: [number, KeptAnswer?] = [0];
    do {
      const step: KeptAnswer[] = await this.database.rows(
        `SELECT client, key, outcome::text FROM ${KEYS} WHERE (client, key) > ($1, $2) ORDER BY 1, 2 LIMIT ${ANSWERS_A_STEP}`,
        [last?.client ?? '', last?.key ?? ''],
      );
      for (const answer of step) {
        if (!(await this.mayShow(answer, erasure))) continue;
        await this.database.rows(`DELETE FROM ${KEYS} WHERE client = $1 AND key = $2`, [answer.client, answer.key]);
        dropped += 1;
      }
      last = step[ANSWERS_A_STEP - 1];
    } while (last);
    return dropped;
  }

  /** An answer does not say whom or what it is about. So it stays only if the log shows that each decision in it is another's. */
  private async mayShow({ client, key, outcome }: KeptAnswer, erasure: Erasure): Promise<boolean> {
    if (erasure.isPerson(client) || erasure.mayBeIn(JSON.stringify(key)) || erasure.mayBeIn(outcome)) return true;
    if (!outcome.includes('"findings":')) return false;
    const { id, attributes } = (JSON.parse(outcome) as { result: Shown }).result;
    const shown = attributes?.results?.flatMap((result) => result.id ?? []) ?? [attributes?.decisionId ?? id];
    const untouched = await untouchedAmong(this.database, shown);
    return !shown.every((one) => untouched.has(one));
  }

  private async eraseReplays(erasure: Erasure): Promise<number> {
    // One that is under way holds samples in memory, and would store them again.
    await this.database.rows(
      `UPDATE ${REPLAYS} SET status = 'failed', error = $1, lease = NULL, updated_at = now() WHERE status = 'processing'`,
      ['An erasure changed the log meanwhile. Start the replay again.'],
    );
    let changed = 0;
    for await (const ids of candidatesIn(
      this.database,
      { table: REPLAYS, key: 'id', columns: 'id', or: 'true' },
      erasure,
    )) {
      for (const id of ids) changed += Number(await this.eraseReplay(id, erasure));
    }
    return changed;
  }

  private async eraseReplay(id: string, erasure: Erasure): Promise<boolean> {
    const [found] = await this.database.rows<{ terms: Pick<ReplayJob, 'requestedBy'>; checkpoint: Checkpoint }>(
      `SELECT terms, checkpoint FROM ${REPLAYS} WHERE id = $1`,
      [id],
    );
    if (!found) return false;
    const { results } = found.checkpoint;
    const untouched = await untouchedAmong(
      this.database,
      results.samples.map(({ decisionId }) => decisionId),
    );
    const samples = results.samples.filter(({ decisionId }) => untouched.has(decisionId));
    const terms = { ...found.terms, ...erasure.from({ requestedBy: found.terms.requestedBy }) };
    const checkpoint = { ...found.checkpoint, results: { ...results, samples } };
    if (!differs(found, { terms, checkpoint })) return false;
    await this.database.rows(`UPDATE ${REPLAYS} SET terms = $2, checkpoint = $3 WHERE id = $1`, [
      id,
      ...[terms, checkpoint].map((document) => JSON.stringify(document)),
    ]);
    return true;
  }
}
