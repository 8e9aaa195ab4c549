import type { Page, Principal, QueryOf, routes } from '#contracts';
import type { ResolvedGrant } from '../../relationships/domain/asked.js';
import type { Approval } from '../domain/approval.js';

export interface ApprovalSearch extends QueryOf<typeof routes.listApprovals> {
  readonly reader: Principal;
  /** Those of the open grants to which the reader has a path. */
  readonly grants: readonly ResolvedGrant[];
  /** Otherwise only those that the reader took part in, or holds a role or a grant for. */
  readonly everyApproval: boolean;
  readonly now: Date;
}

/** Each `lock` method holds what it returns until the transaction ends. */
export abstract class ApprovalStore {
  abstract find(id: string): Promise<Approval | undefined>;
  abstract list(search: ApprovalSearch): Promise<Page<Approval>>;
  /** The distinct rights by path that open approvals name. */
  abstract openGrants(now: Date): Promise<ResolvedGrant[]>;
  abstract lock(id: string): Promise<Approval | undefined>;
  /** The pending and approved ones of a change, oldest first. Nobody else can open one for it meanwhile. */
  abstract lockOpen(change: string): Promise<Approval[]>;
  /** Some of those that are still open past their time. */
  abstract lockOverdue(now: Date): Promise<Approval[]>;
  abstract save(approval: Approval): Promise<void>;
}
