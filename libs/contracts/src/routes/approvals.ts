import type { Route } from '../route.js';
import { approvalSchema, approvalStatusSchema, ballotSchema } from '../schemas/approval.js';
import { flagParam, idParams, nameSchema } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';

export const approvalRoutes = {
  listApprovals: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/approvals',
    summary: 'List approvals',
    description: 'Auditors and services see all. Others see those that they asked for, or hold a role to vote on.',
    access: 'token',
    query: listQuery({
      filters: {
        canVote: flagParam.describe('`true` gives the inbox: what the reader may vote on now.'),
        status: approvalStatusSchema,
        entity: nameSchema,
        recordId: nameSchema,
        requester: nameSchema,
        rule: nameSchema,
      },
      sortable: ['createdAt', 'expiresAt'],
      defaultSort: '-createdAt',
      hasLargeItems: true,
    }),
    answer: { kind: 'page', type: 'approval', schema: approvalSchema },
  },
  getApproval: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/approvals/:id',
    summary: 'Read an approval',
    access: 'token',
    params: idParams,
    answer: { kind: 'resource', type: 'approval', schema: approvalSchema },
  },
  castVote: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/approvals/:id/votes',
    summary: "Approve or reject, as the token's subject",
    description: '403 for the requester and for a person without the role. 409 for a second vote, or a late one.',
    access: 'token',
    params: idParams,
    body: ballotSchema,
    statuses: [201],
    answer: { kind: 'resource', type: 'approval', schema: approvalSchema },
  },
} as const satisfies Record<string, Route>;
