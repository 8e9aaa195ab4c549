import type { ReactNode } from 'react';
import { BylawError } from '#client';
import { routes } from '#contracts';
import { api } from '../api/client.js';
import { useHasAccess } from '../session/principal.js';
import { Failure } from '../ui/failure.js';
import { Notice } from '../ui/notice.js';
import { useJob } from './use-job.js';

export const isStale = (error: unknown): boolean =>
  error instanceof BylawError && error.details.some(({ code }) => code === 'POL-DOC-001');

/** Stands in for a document that is too old to be served. */
export function Stale({ artifactId }: { artifactId: string }): ReactNode {
  const mayRefresh = useHasAccess(routes.refreshDocumentation);
  const { start, isWorking, error } = useJob();
  const order = async (): Promise<string | undefined> =>
    (await api.call(routes.refreshDocumentation, { body: { artifactId } })).attributes.jobIds[0];
  const refresh = mayRefresh && (
    <button className="button primary" aria-busy={isWorking} onClick={() => start(order)}>
      {isWorking ? 'Refreshing…' : 'Refresh'}
    </button>
  );
  return (
    <>
      <Notice tone="warn" actions={refresh}>
        This document is too old to be shown.{!mayRefresh && ' Ask someone with the role bylaw:author to refresh it.'}
      </Notice>
      <Failure error={error} />
    </>
  );
}
