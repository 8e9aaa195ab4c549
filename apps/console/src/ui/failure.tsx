import type { ReactNode } from 'react';
import { BylawError, BylawUnreachableError } from '#client';
import { Notice } from './notice.js';

/** A 503 that Bylaw sent itself says more than "cannot be reached". */
const causeOf = (error: unknown): unknown =>
  error instanceof BylawUnreachableError && error.cause instanceof BylawError ? error.cause : error;

/** Whether asking again could help. It cannot where a part is turned off, so Bylaw then names no time to wait. */
export function isRetryable(error: unknown): boolean {
  const cause = causeOf(error);
  if (!(cause instanceof BylawError)) return true;
  return cause.code === 'UNAVAILABLE' ? cause.retryAfter !== undefined : cause.status >= 500 || cause.status === 429;
}

export function Failure({ error, retry }: { error: unknown; retry?: () => unknown }): ReactNode {
  if (!error) return null;
  const cause = causeOf(error);
  const again = retry && isRetryable(error) && (
    <button className="button" onClick={() => void retry()}>
      Try again
    </button>
  );
  return (
    <Notice tone="block" actions={again}>
      {cause instanceof Error ? cause.message : 'Something went wrong.'}
      {cause instanceof BylawError && cause.status >= 500 && cause.requestId && (
        <p className="small">Request {cause.requestId}</p>
      )}
    </Notice>
  );
}
