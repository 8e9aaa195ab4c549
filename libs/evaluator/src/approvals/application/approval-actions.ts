import { Injectable } from '@nestjs/common';
import { notFound, type ApprovalView, type Principal, type Resource } from '#contracts';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { asApprover } from '../../relationships/application/approvers.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { grantsOf, type Approval, type Approver } from '../domain/approval.js';
import { ApprovalViewer } from './approval-viewer.js';
import { ApprovalWriter } from './approval-writer.js';
import { OvertakingCheck } from './overtaking-check.js';
import { ApprovalStore } from './ports.js';

type Action = (approval: Approval, person: Approver, now: Date) => Promise<Approval>;

/** Lets a person act on an approval as it stands, while nobody else can, and stores what comes of it. */
@Injectable()
export class ApprovalActions {
  constructor(
    private readonly store: ApprovalStore,
    private readonly approvals: ApprovalWriter,
    private readonly overtaking: OvertakingCheck,
    private readonly viewer: ApprovalViewer,
    private readonly current: ModelSource,
    private readonly graph: RelationshipGraph,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async perform(id: string, person: Principal, action: Action): Promise<Resource<ApprovalView>> {
    const { book } = await this.current.read();
    return this.work.transaction(async () => {
      const stored = await this.store.lock(id);
      if (!stored) throw notFound('approval', id);
      const before = await this.overtaking.upToDate(stored, book);
      const now = this.clock.now();
      const approver = await asApprover(this.graph, person, grantsOf(before), now);
      const after = await action(before, approver, now);
      await this.approvals.update(after);
      return this.viewer.show(after, approver, book, now);
    });
  }
}
