import { Injectable } from '@nestjs/common';
import type { ApprovalView, Resource } from '#contracts';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { viewOf } from '../domain/approval-view.js';
import type { Approval, Approver } from '../domain/approval.js';
import { ApprovalStore } from './ports.js';

/** Earlier rejections are looked up and never copied, so an erasure or retention leaves no trace of them. */
@Injectable()
export class ApprovalViewer {
  constructor(private readonly store: ApprovalStore) {}

  async viewerOf(
    approvals: readonly Approval[],
    reader: Approver,
    book: Rulebook,
    now: Date,
  ): Promise<(approval: Approval) => Resource<ApprovalView>> {
    const rejections = await this.store.rejectionsBefore(approvals.map(({ id }) => id));
    return (approval) => ({
      id: approval.id,
      attributes: viewOf(approval, rejections.get(approval.id) ?? [], reader, book, now),
    });
  }

  async show(approval: Approval, reader: Approver, book: Rulebook, now: Date): Promise<Resource<ApprovalView>> {
    return (await this.viewerOf([approval], reader, book, now))(approval);
  }
}
