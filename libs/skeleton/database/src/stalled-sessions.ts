import type { Database } from './database.js';
import { IDLE_MS } from './deadlines.js';

/**
 * Ends the sessions of this context whose client vanished in the middle of sending a statement or reading its answer,
 * if others wait for their locks. No timeout of PostgreSQL 16 covers that state. Answers how many there were.
 */
export async function endStalledSessions(database: Database, afterMs = IDLE_MS): Promise<number> {
  const ended = await database.rows(
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity AS stalled
     WHERE datname = current_database() AND usename = current_user
       AND application_name = current_setting('application_name')
       AND state = 'active' AND wait_event IN ('ClientRead', 'ClientWrite')
       AND state_change < now() - $1 * interval '1 millisecond'
       AND EXISTS (SELECT FROM pg_stat_activity AS waiter
                   WHERE waiter.wait_event_type = 'Lock' AND stalled.pid = ANY(pg_blocking_pids(waiter.pid)))`,
    [afterMs],
  );
  return ended.length;
}
