import type { Provider } from '@nestjs/common';
import { PostgresApprovalStore } from './adapters/postgres-approval-store.js';
import { ApprovalActions } from './application/approval-actions.js';
import { ApprovalExpiry } from './application/approval-expiry.js';
import { ApprovalViewer } from './application/approval-viewer.js';
import { ApprovalWriter } from './application/approval-writer.js';
import { CastVoteHandler } from './application/cast-vote.js';
import { OvertakingCheck } from './application/overtaking-check.js';
import { ApprovalStore } from './application/ports.js';
import { ListApprovalsHandler, ReadApprovalHandler } from './application/read-approvals.js';
import { VoidedApprovals } from './application/voided-approvals.js';
import { WithdrawApprovalHandler } from './application/withdraw-approval.js';

export const approvalProviders: Provider[] = [
  { provide: ApprovalStore, useClass: PostgresApprovalStore },
  ApprovalActions,
  ApprovalExpiry,
  ApprovalViewer,
  ApprovalWriter,
  OvertakingCheck,
  VoidedApprovals,
  CastVoteHandler,
  ListApprovalsHandler,
  ReadApprovalHandler,
  WithdrawApprovalHandler,
];
