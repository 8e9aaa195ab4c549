interface Job {
  readonly attributes: { readonly status: string };
}

/** Of a replay or a documentation job. One that has not been read yet counts as running. */
export const isRunning = (job?: Job): boolean =>
  ['pending', 'processing'].includes(job?.attributes.status ?? 'pending');

/** How often to ask for it again. */
export const whileRunning = (job?: Job): number => (isRunning(job) ? 400 : 0);
