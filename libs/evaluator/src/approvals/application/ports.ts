import type { Page, Principal, QueryOf, routes } from '#contracts';
import type { ResolvedGrant } from '../../relationships/domain/asked.js';
import type { Rejection } from '../domain/approval-view.js';
import type { Approval } from '../domain/approval.js';

export interface ApprovalSearch extends QueryOf<typeof routes.listApprovals> {
  readonly reader: Principal;
  /** Those of the open grants to which the reader has a path. */
  readonly grants: readonly ResolvedGrant[];
  /** Otherwise only those that the reader took part in, or holds a role or a grant for. */
  readonly everyApproval: boolean;
  readonly now: Date;
}

/** Every approval, unless one of these narrows it. */
export interface ApprovalScope {
  readonly id?: string;
  readonly entity?: string;
  readonly recordId?: string;
}

export interface ChangeKey {
  readonly entity: string;
  readonly recordId: string | null;
  /** Its hash. */
  readonly change: string;
}

/** Requests take turns by record, or by change where they name no record. */
export function lockNameOf({ entity, recordId, change }: ChangeKey): string {
  return `approval ${recordId === null ? change : JSON.stringify([entity, recordId])}`;
}

/** Each `lock` method holds what it returns until the transaction ends. */
export abstract class ApprovalStore {
  abstract find(id: string): Promise<Approval | undefined>;
  abstract list(search: ApprovalSearch): Promise<Page<Approval>>;
  abstract scanOpen(entities: readonly string[], now: Date): AsyncIterable<Approval>;
  /** The distinct rights by path that open approvals name. */
  abstract openGrants(now: Date): Promise<ResolvedGrant[]>;
  /** For each of these approvals, the latest rejections that share a rule and its record, or else its change. */
  abstract rejectionsBefore(ids: readonly string[]): Promise<Map<string, Rejection[]>>;
  /** The ids of the next few decisions that allowed a save of its record while it was pending, oldest first. */
  abstract uncheckedSaves(id: string): Promise<string[]>;
  /** The ids of some open ones that have not been compared with this version of the model, or with some save. */
  abstract unchecked(semanticVersion: number, scope: ApprovalScope): Promise<string[]>;
  /** `saves` is how many more of them it was compared with. */
  abstract markChecked(id: string, semanticVersion: number, saves: number): Promise<void>;
  abstract lock(id: string): Promise<Approval | undefined>;
  /** The open ones of a change and the pending ones of its record, oldest first. Nobody can open another meanwhile. */
  abstract lockOpen(key: ChangeKey): Promise<Approval[]>;
  /** Nothing, if it is closed or someone else holds it. */
  abstract lockIfFree(id: string): Promise<Approval | undefined>;
  /** Some of those that are still open past their time. */
  abstract lockOverdue(now: Date): Promise<Approval[]>;
  abstract save(approval: Approval): Promise<void>;
}
