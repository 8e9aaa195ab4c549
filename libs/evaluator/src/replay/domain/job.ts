import type { Principal, Replay, ReplaySample, ReplayScope, ReplaySummary } from '#contracts';
import { concealObject, type Program } from '#language';
import { asActor } from '../../decisions/domain/actor.js';
import { secretsIn, verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { findingOf } from '../../decisions/domain/disclose.js';
import { factsOf } from '../../decisions/domain/request.js';
import { secretsFrom } from '../../decisions/domain/restrictions.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { ReplayedJudgement } from './difference.js';
import { NO_RESULTS, type Results, type Sample } from './totals.js';

/** The model as a publish of the files would leave it. */
export interface Draft {
  readonly programs: readonly Program[];
  /** The entities that it leaves as they are. */
  readonly untouched: readonly string[];
}

/** A decision's place in the order of the log. */
export interface LogPosition {
  readonly createdAt: string;
  readonly id: string;
}

/** A stretch of the log that one thread works through. */
export interface Span {
  /** Null at the start of the log. */
  readonly after: LogPosition | null;
  /** The time of its last decision. */
  readonly through: string;
}

/** Where a replay stands. Any replica can go on from here. */
export interface Checkpoint {
  readonly total: number | null;
  readonly remaining: readonly Span[];
  readonly results: Results;
}

export interface ReplayJob extends Pick<Replay, 'status' | 'semanticVersion' | 'diagnostics' | 'requestedBy'> {
  readonly id: string;
  readonly scope: ReplayScope;
  /** Those that a proposal changes. Its replay is about no others. */
  readonly entities?: readonly string[];
  /** Those of the requester, who must not learn from a replay what the log conceals. */
  readonly roles?: readonly string[];
  /** The time of the newest decision when it was asked for. Later ones are not replayed. */
  readonly horizon: string;
  readonly checkpoint: Checkpoint;
  readonly error: string | null;
  readonly createdAt: string;
  readonly updatedAt: string;
}

export function pendingJob(
  terms: Pick<ReplayJob, 'id' | 'semanticVersion' | 'diagnostics' | 'scope' | 'entities' | 'horizon'>,
  requester: Principal,
  now: Date,
): ReplayJob {
  return {
    ...{ ...terms, status: 'pending', error: null, createdAt: now.toISOString(), updatedAt: now.toISOString() },
    ...{ requestedBy: requester.id, roles: requester.roles },
    checkpoint: { total: null, remaining: [], results: NO_RESULTS },
  };
}

export function summaryOf(job: ReplayJob): ReplaySummary {
  const { status, semanticVersion, scope, error, requestedBy, createdAt, updatedAt } = job;
  const { total, results } = job.checkpoint;
  const { replayed, changed, newlyBlocked, newlyAllowed, undecidable } = results;
  const progress = status === 'completed' ? 100 : Math.min(Math.floor((100 * replayed) / Math.max(total ?? 0, 1)), 99);
  return {
    ...{ status, progress, semanticVersion, scope, total, replayed, changed, newlyBlocked, newlyAllowed, undecidable },
    ...{ error, requestedBy, createdAt, updatedAt },
  };
}

/** What was restricted then, is now, or would be under the draft stays concealed: a draft can only hide more. */
export function sampleOf(
  { after, ...sample }: Sample,
  logged: Decision,
  reader: Principal,
  books: { readonly current: Rulebook; readonly draft: Rulebook },
): ReplaySample {
  const { entity, action, recordId, checkpoint, record } = logged.request;
  const secrets = [
    ...secretsIn(logged, reader, books.current),
    ...secretsFrom(asActor(reader), books.draft, { entity, facts: factsOf(logged) }),
  ];
  const shown = (result: ReplayedJudgement): ReplaySample['before'] => ({
    ...verdictOn(result),
    findings: result.hits.map((hit) => findingOf(hit, secrets)),
  });
  return {
    ...sample,
    ...{ entity, action, recordId: recordId ?? null, checkpoint, actor: logged.actor.id, createdAt: logged.now },
    record: concealObject(record, 'record', secrets),
    before: shown(logged),
    after: after && shown(after),
  };
}
