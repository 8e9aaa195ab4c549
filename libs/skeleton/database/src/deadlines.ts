// How long each wait on PostgreSQL may take, in milliseconds. docs/operations.md lists them for operators.

/** One statement, with its waits for locks, unless the settings or its transaction say otherwise. */
export const STATEMENT_MS = 60_000;
/** One statement of a migration, a backup or a restore, which may have to go through the whole log. */
export const MAINTENANCE_MS = 6 * 3_600_000;
/** The server cancels a statement at its deadline. If not even that is heard of this much later, the link is dead. */
export const GRACE_MS = 1000;
/** The answer to BEGIN or to a heartbeat, which needs no work. */
export const ECHO_MS = 4000;
/** The wait for a free connection, except for urgent work. */
export const POOL_WAIT_MS = 10_000;

/** The server ends a transaction whose client has been silent for this long, and so frees its locks. */
export const IDLE_MS = 15_000;
/** The same for the last steps of a transaction, which hold the lock that every writer of events needs. */
export const IDLE_BEFORE_COMMIT_MS = 3000;
/** A transaction that waits for something else, such as the compiler or Kafka, shows this often that it is alive. */
export const HEARTBEAT_MS = 1000;
/** It does so for this long after its last statement. Work that hangs for longer loses its locks. */
export const LONGEST_PAUSE_MS = 600_000;
