import type { Page, QueryOf, routes } from '#contracts';
import type { Program } from '#language';
import type { Checkpoint, Draft, ReplayJob, Span } from '../domain/job.js';
import type { Novelty } from '../domain/novelty.js';

/** The right to work on a job. It lapses unless it is renewed, and another replica then takes the job over. */
export interface Lease {
  readonly job: ReplayJob;
  readonly token: string;
  /** How many runs in a row, this one included, have not been ended in good order. */
  readonly attempt: number;
}

export type Ending = Pick<ReplayJob, 'status' | 'error'>;

export abstract class ReplayStore {
  abstract add(job: ReplayJob, draft: Draft): Promise<void>;
  abstract find(id: string): Promise<ReplayJob | undefined>;
  abstract draftOf(id: string): Promise<Draft | undefined>;
  abstract list(query: QueryOf<typeof routes.listReplays>): Promise<Page<ReplayJob>>;
  /** Does nothing to a job that has ended. */
  abstract cancel(id: string): Promise<void>;

  /** The oldest job that nobody is working on. */
  abstract claim(): Promise<Lease | undefined>;
  /** Saves the checkpoint too. False if the job was cancelled or taken over. */
  abstract renew(lease: Lease, checkpoint: Checkpoint): Promise<boolean>;
  /** Ends the job, or with `pending` hands it back. */
  abstract release(lease: Lease, checkpoint: Checkpoint, ending: Ending): Promise<void>;
}

/** How many decisions of a job's scope are about one entity, under one version. */
export interface Cohort {
  readonly entity: string;
  readonly version: number;
  readonly decisions: number;
}

export interface Assignment {
  readonly job: ReplayJob;
  readonly draft: Draft;
  /** The published model. */
  readonly current: readonly Program[];
  /** How the draft departs from each cohort's own version. */
  readonly novelties: readonly (Omit<Cohort, 'decisions'> & Novelty)[];
}

export abstract class Replayer {
  /** The time of the newest logged decision. */
  abstract horizon(): Promise<string>;
  abstract cohorts(job: ReplayJob): Promise<Cohort[]>;
  /** Divides the `decisions` that are to be judged among as many threads as they are worth. */
  abstract divide(job: ReplayJob, draft: Draft, decisions: number): Promise<Span[]>;
  /** Goes on from the job's checkpoint, off the main thread. Resolves at the end of the log, or once it is stopped. */
  abstract run(assignment: Assignment, onProgress: (reached: Checkpoint) => void, stop: AbortSignal): Promise<void>;
}
