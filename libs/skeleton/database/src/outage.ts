/** SQLSTATE classes for a lost connection, exhausted resources, a shutdown and an I/O fault; and a read-only standby. */
const OUTAGE_STATE = /^(08|53|57P|58|25006)/;
/** A statement or a wait for a lock was cancelled at its deadline. */
const TIMEOUT_STATES = new Set(['57014', '55P03']);
const IDLE_IN_TRANSACTION = '25P03';

/** The database could not be reached, or a connection to it was lost. */
export class DatabaseOutage extends Error {
  override readonly name = 'DatabaseOutage';
  /** SQLSTATE's "connection failure". TypeORM wraps errors in a class of its own, and keeps their code. */
  readonly code = '08006';
}

/** Whether an error means "try again later", rather than a fault in the request or in our code. */
export function isOutage(error: unknown): boolean {
  return describeOutage(error) !== undefined;
}

/** What to tell a caller, if the error is an outage. It names no address. */
export function describeOutage(error: unknown): string | undefined {
  const state = sqlStateOf(error);
  if (state === IDLE_IN_TRANSACTION) return 'This service was too busy to finish its transaction in time.';
  if (TIMEOUT_STATES.has(state)) return 'The database took too long.';
  return OUTAGE_STATE.test(state) ? 'The database is not available.' : undefined;
}

/** Whether the next statement had better go to a new connection, which may reach a new primary. */
export function spoilsConnection(error: unknown): boolean {
  return /^(08|57P|25006|25P03)/.test(sqlStateOf(error));
}

function sqlStateOf(error: unknown): string {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : '';
}
