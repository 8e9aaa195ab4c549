/** SQLSTATE classes for a lost connection, exhausted resources, a shutdown and an I/O fault; and a read-only standby. */
const OUTAGE_STATE = /^(08|53|57P|58|25006)/;
const NETWORK_FAULTS = new Set(['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'ENOTFOUND', 'EAI_AGAIN']);
/** What `pg` and TypeORM say, without a code, when a connection is gone or none is free. */
const DRIVER_FAULT = /Connection terminated|timeout exceeded when trying to connect|not queryable|already released/;

/** Whether an error means "try again later", rather than a fault in the request or in our code. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const code = 'code' in error && typeof error.code === 'string' ? error.code : '';
  return OUTAGE_STATE.test(code) || NETWORK_FAULTS.has(code) || DRIVER_FAULT.test(error.message);
}
