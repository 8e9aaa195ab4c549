import type { DecisionAnswer, Page, QueryOf, routes } from '#contracts';
import type { EntityProgram } from '#language';
import type { TraceContext } from '#skeleton/runtime';
import type { Decision } from '../../decisions/domain/decision.js';

export interface RequestKey {
  readonly client: string;
  readonly key: string;
  readonly fingerprint: string;
}

/** A decision on its way to the database. */
export interface Submission {
  readonly decision: Decision;
  /** With the values that `log: never` took out of `decision`. It is never stored. */
  readonly whole?: Decision | undefined;
  readonly entity: EntityProgram;
  readonly key?: RequestKey | undefined;
  /** One commit serves many requests, so each decision brings its own trace. */
  readonly trace?: TraceContext | undefined;
}

export interface NewDecision {
  readonly decision: Decision;
  readonly key: RequestKey | undefined;
  readonly trace: TraceContext | undefined;
  /** Of a decision that stays out of the log, only the answer is kept, for its key. */
  readonly logged: boolean;
}

export type FirstAnswer = { readonly id: string; hasFingerprint(fingerprint: string): boolean } & (
  { readonly decision: Decision; readonly answer: null } | { readonly decision: null; readonly answer: DecisionAnswer }
);

export type LogQuery = QueryOf<typeof routes.listDecisions>;

export abstract class DecisionLog {
  /**
   * Adds the rows, and has the logged ones announced and sealed: all or nothing, even without a transaction.
   * Answers the ids of the rows that it added. A row whose key is taken is left out.
   */
  abstract append(rows: readonly NewDecision[]): Promise<Set<string>>;
  abstract firstAnswer(key: RequestKey): Promise<FirstAnswer | undefined>;
  abstract find(id: string): Promise<Decision | undefined>;
  abstract list(query: LogQuery): Promise<Page<Decision>>;
  /** Every match that is there at the start, oldest first, a few at a time. */
  abstract scan(filter: LogQuery['filter']): AsyncIterable<readonly Decision[]>;
}

export abstract class DecisionQueue {
  /** Resolves once the decision is durable; with false if its key was taken, so that nothing was written. */
  abstract commit(submission: Submission): Promise<boolean>;
}
