import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { TallyStore } from '../application/ports.js';
import { EMPTY_TALLY, type Tally } from '../domain/escalation.js';

@Injectable()
export class PostgresTallyStore extends TallyStore {
  constructor(private readonly database: Database) {
    super();
  }

  async lock(counter: string): Promise<Tally> {
    await this.database.lock(`tally ${counter}`);
    const [row] = await this.database.rows<{ tally: Tally }>('SELECT tally FROM evaluator.tallies WHERE counter = $1', [
      counter,
    ]);
    return row?.tally ?? EMPTY_TALLY;
  }

  async save(counter: string, tally: Tally): Promise<void> {
    await this.database.rows(
      'INSERT INTO evaluator.tallies VALUES ($1, $2) ON CONFLICT (counter) DO UPDATE SET tally = excluded.tally',
      [counter, JSON.stringify(tally)],
    );
  }
}
