import { Inject, Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { Outbox } from '#skeleton/events';
import { Clock, Logger, Routine, SETTINGS, type Settings } from '#skeleton/runtime';
import { AuditRetention } from '../../audit/application/audit-retention.js';

const ROWS_A_STEP = 5000;
const REPLAY_SECONDS = 30 * 86_400;
const LONGEST_PAUSE_SECONDS = 600;
const OLD_DECISION = 'logged AND created_at < $1';
const OLD_APPROVAL = `status NOT IN ('pending', 'approved') AND created_at < $1 AND updated_at < $1`;

/** Removes what has outlived its time, in steps that are short enough not to hold up decisions. */
@Injectable()
export class Retention extends Routine {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly audit: AuditRetention,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    const everyMs = Math.min(settings.BYLAW_IDEMPOTENCY_TTL, LONGEST_PAUSE_SECONDS) * 1000;
    super({ name: 'evaluator.retention', everyMs, logger });
  }

  protected async step(): Promise<boolean> {
    const { BYLAW_IDEMPOTENCY_TTL: keySeconds, BYLAW_DECISION_RETENTION: logSeconds } = this.settings;
    const hadKeys = await this.remove('decisions', 'NOT logged AND created_at < $1', this.ago(keySeconds));
    const replaySeconds = Math.min(REPLAY_SECONDS, logSeconds ?? Infinity);
    await this.remove('replays', 'created_at < $1', this.ago(replaySeconds));
    if (logSeconds === undefined) return hadKeys;
    return (await this.removeLogged(this.ago(logSeconds))) || hadKeys;
  }

  private async removeLogged(expiry: Date): Promise<boolean> {
    await this.audit.catchUp();
    if (await this.outbox.prune(expiry)) return true;
    // A decision's event is made from its row, so the row stays until every reader has had the event.
    const needed = await this.outbox.oldestDerived();
    const cutOff = needed && needed < expiry ? needed : expiry;
    const [due] = await this.database.rows(
      `(SELECT FROM evaluator.decisions WHERE ${OLD_DECISION} LIMIT 1) UNION ALL
       (SELECT FROM evaluator.approvals WHERE ${OLD_APPROVAL} LIMIT 1)`,
      [cutOff],
    );
    if (due) {
      await this.audit.permit(cutOff);
      const hadDecisions = await this.remove('decisions', OLD_DECISION, cutOff);
      if ((await this.remove('approvals', OLD_APPROVAL, cutOff)) || hadDecisions) return true;
    }
    return this.audit.removeCheckpoints(cutOff);
  }

  private ago(seconds: number): Date {
    return new Date(Math.max(this.clock.now().getTime() - seconds * 1000, 0));
  }

  private async remove(table: 'decisions' | 'approvals' | 'replays', condition: string, time: Date): Promise<boolean> {
    const removed = await this.database.rows(
      `DELETE FROM evaluator.${table} WHERE id = ANY(ARRAY(
         SELECT id FROM evaluator.${table} WHERE ${condition} LIMIT ${ROWS_A_STEP} FOR UPDATE SKIP LOCKED))
       RETURNING 1`,
      [time],
    );
    return removed.length === ROWS_A_STEP;
  }
}
