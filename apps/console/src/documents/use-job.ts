import { useState } from 'react';
import { routes } from '#contracts';
import { isRunning, whileRunning } from '../api/jobs.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import { go, href } from '../navigation/address.js';

export interface Job {
  readonly isWorking: boolean;
  readonly error: unknown;
  /** `order` gives the id of the job. */
  readonly start: (order: () => Promise<string | undefined>) => void;
}

/** Starts a documentation job, follows it, and opens the document that it makes. */
export function useJob(): Job {
  const [id, setId] = useState<string>();
  const { run, busy, error } = useAction();
  const job = useAnswer(routes.getDocumentationJob, id === undefined ? null : { params: { id } }, {
    refreshInterval: whileRunning,
    onSuccess: ({ attributes: { artifactId } }) => {
      if (artifactId !== null) go(href(['documents', artifactId]));
    },
  });
  const fault = job.data?.attributes.errorDetails;
  const isWorking = busy || (id !== undefined && !job.error && isRunning(job.data));
  return {
    isWorking,
    error: error ?? job.error ?? (fault && new Error(fault.message)),
    start: (order) => {
      if (!isWorking) run(async () => setId(await order()));
    },
  };
}
