import type { AcceptedPlan, CheckedRule, Concept, Program, RefusedPlan, SourceFile, SourceOptions } from '#language';

export type Job =
  { readonly files: readonly SourceFile[]; readonly options: SourceOptions } | { readonly restore: readonly number[] };

/** Concepts go by number, and the thread asks for those that it does not hold yet. */
export interface PlanningTask {
  readonly model: readonly number[];
  readonly job: Job;
}

/** Models travel in small pieces, since the main thread is busy while it copies one. */
export type PlanningMessage =
  | { readonly wanted: readonly number[] }
  | { readonly upserted: readonly Concept[] }
  | { readonly program: Program }
  /** More of the program that was sent last. */
  | { readonly rules: readonly CheckedRule[] };

export type PlanSummary<More = unknown> =
  RefusedPlan | (Omit<AcceptedPlan, 'model' | 'upserted' | 'removed'> & More & { readonly removed: readonly string[] });
