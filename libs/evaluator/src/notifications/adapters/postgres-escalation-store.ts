import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { EscalationStore } from '../application/ports.js';
import { EMPTY_WINDOW, type EscalationWindow } from '../domain/escalation.js';

@Injectable()
export class PostgresEscalationStore extends EscalationStore {
  constructor(private readonly database: Database) {
    super();
  }

  async lock(counter: string): Promise<EscalationWindow> {
    // Both go out at once, and run in this order.
    const [, [row]] = await Promise.all([
      this.database.lock(`tally ${counter}`),
      this.database.rows<{ tally: EscalationWindow }>('SELECT tally FROM evaluator.tallies WHERE counter = $1', [
        counter,
      ]),
    ]);
    return row?.tally ?? EMPTY_WINDOW;
  }

  async save(counter: string, window: EscalationWindow): Promise<void> {
    await this.database.rows(
      'INSERT INTO evaluator.tallies VALUES ($1, $2) ON CONFLICT (counter) DO UPDATE SET tally = excluded.tally',
      [counter, JSON.stringify(window)],
    );
  }
}
