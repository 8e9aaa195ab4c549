import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound, Refusal } from '#contracts';
import type { ApprovalView, Page, Principal, QueryOf, Resource, routes } from '#contracts';
import { Clock } from '#skeleton/runtime';
import { asApprover } from '../../relationships/application/approvers.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { maySee, seesEveryApproval } from '../domain/approval-view.js';
import { grantsOf } from '../domain/approval.js';
import { pathOf } from '../domain/voting.js';
import { ApprovalViewer } from './approval-viewer.js';
import { OvertakingCheck } from './overtaking-check.js';
import { ApprovalStore } from './ports.js';

export class ReadApproval extends Query<Resource<ApprovalView>> {
  constructor(
    readonly id: string,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ReadApproval)
export class ReadApprovalHandler implements IQueryHandler<ReadApproval> {
  constructor(
    private readonly store: ApprovalStore,
    private readonly overtaking: OvertakingCheck,
    private readonly viewer: ApprovalViewer,
    private readonly graph: RelationshipGraph,
    private readonly clock: Clock,
  ) {}

  async execute({ id, reader }: ReadApproval): Promise<Resource<ApprovalView>> {
    const book = await this.overtaking.catchUp({ id });
    const approval = await this.store.find(id);
    if (!approval) throw notFound('approval', id);
    const now = this.clock.now();
    const approver = await asApprover(this.graph, reader, grantsOf(approval), now);
    if (!maySee(approver, approval, now)) {
      throw new Refusal('FORBIDDEN', 'An approval is shown to its requester, its approvers, services and auditors.');
    }
    return this.viewer.show(approval, approver, book, now);
  }
}

export class ListApprovals extends Query<Page<Resource<ApprovalView>>> {
  constructor(
    readonly query: QueryOf<typeof routes.listApprovals>,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ListApprovals)
export class ListApprovalsHandler implements IQueryHandler<ListApprovals> {
  constructor(
    private readonly store: ApprovalStore,
    private readonly overtaking: OvertakingCheck,
    private readonly viewer: ApprovalViewer,
    private readonly graph: RelationshipGraph,
    private readonly clock: Clock,
  ) {}

  async execute({ query, reader }: ListApprovals): Promise<Page<Resource<ApprovalView>>> {
    const book = await this.overtaking.catchUp({ entity: query.filter.entity, recordId: query.filter.recordId });
    const now = this.clock.now();
    const open = await this.store.openGrants(now);
    const approver = await asApprover(this.graph, reader, open, now);
    const grants = open.filter((grant) => pathOf(approver, grant));
    const page = await this.store.list({ ...query, reader, grants, everyApproval: seesEveryApproval(reader), now });
    return mapPage(page, await this.viewer.viewerOf(page.items, approver, book, now));
  }
}
