import type { DecisionAnswer, Page, Principal, QueryOf, routes } from '#contracts';
import type { EntityProgram } from '#language';
import type { PolicyEnginePort } from '#skeleton/policy/ports';
import type { TraceContext } from '#skeleton/runtime';
import type { Approval } from '../domain/approval.js';
import type { Decision } from '../domain/decision.js';
import type { Tally } from '../domain/escalation.js';
import type { Seat } from '../domain/relationships/asked.js';
import type { Rulebook } from '../domain/rulebook.js';

/** One version of the model, with the engine that runs it. */
export interface LoadedModel {
  readonly book: Rulebook;
  readonly engine: PolicyEnginePort;
}

export abstract class CurrentModel {
  /** The newest version to be had. Refuses where that is not the `pinned` one, or where there is none yet. */
  abstract read(pinned?: number): Promise<LoadedModel>;
}

export interface RequestKey {
  readonly client: string;
  readonly key: string;
  readonly fingerprint: string;
}

/** A decision on its way to the database. */
export interface Submission {
  readonly decision: Decision;
  readonly entity: EntityProgram;
  readonly key?: RequestKey | undefined;
  /** One commit serves many requests, so each decision brings its own trace. */
  readonly trace?: TraceContext | undefined;
}

export interface DecisionRow {
  readonly decision: Decision;
  readonly key: RequestKey | undefined;
  readonly trace: TraceContext | undefined;
  /** Of a decision that stays out of the log, only the answer is kept, for its key. */
  readonly logged: boolean;
}

export type FirstAnswer = { readonly id: string; readonly fingerprint: string } & (
  { readonly decision: Decision; readonly answer: null } | { readonly decision: null; readonly answer: DecisionAnswer }
);

export type LogQuery = QueryOf<typeof routes.listDecisions>;

export abstract class DecisionLog {
  /**
   * Adds the rows and the events of the logged ones, all or nothing even without a transaction.
   * Answers the ids of the rows that it added. A row whose key is taken is left out.
   */
  abstract append(rows: readonly DecisionRow[]): Promise<Set<string>>;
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

export interface ApprovalSearch extends QueryOf<typeof routes.listApprovals> {
  readonly reader: Principal;
  /** Those of the open seats to which the reader has a path. */
  readonly seats: readonly Seat[];
  /** Otherwise only those that the reader took part in, or holds a role or a seat for. */
  readonly everyApproval: boolean;
  readonly now: Date;
}

/** Each `lock` method holds what it returns until the transaction ends. */
export abstract class ApprovalStore {
  abstract find(id: string): Promise<Approval | undefined>;
  abstract list(search: ApprovalSearch): Promise<Page<Approval>>;
  /** The distinct rights by path that open approvals name. */
  abstract openSeats(now: Date): Promise<Seat[]>;
  abstract lock(id: string): Promise<Approval | undefined>;
  /** The pending and approved ones of a change, oldest first. Nobody else can open one for it meanwhile. */
  abstract lockOpen(change: string): Promise<Approval[]>;
  /** Some of those that are still open past their time. */
  abstract lockOverdue(now: Date): Promise<Approval[]>;
  abstract save(approval: Approval): Promise<void>;
}

export abstract class TallyStore {
  /** Holds the tally until the transaction ends. */
  abstract lock(counter: string): Promise<Tally>;
  abstract save(counter: string, tally: Tally): Promise<void>;
}
