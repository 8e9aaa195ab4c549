import type { ReactNode } from 'react';
import { BylawError, BylawUnreachableError } from '#client';
import { Notice } from './notice.js';

/** Whether asking again could help. */
export const mayPass = (error: unknown): boolean =>
  !(error instanceof BylawError) || error.status >= 500 || error.status === 429;

export function Failure({ error, retry }: { error: unknown; retry?: () => unknown }): ReactNode {
  if (!error) return null;
  // A 503 that Bylaw sent itself says more than "cannot be reached".
  const cause = error instanceof BylawUnreachableError && error.cause instanceof BylawError ? error.cause : error;
  const again = retry && mayPass(error) && (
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
