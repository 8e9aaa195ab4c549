import { z } from 'zod';
import type { Route } from '../route.js';
import { approvalSchema, approvalStatusSchema, ballotSchema, withdrawalSchema } from '../schemas/approval.js';
import { flagParam, idParams, nameSchema } from '../schemas/common.js';
import { filterQuery, listQuery, pageParams } from '../schemas/list-query.js';
import { foundRecordSchema, historyEntrySchema } from '../schemas/record-history.js';

const recordParams = z.strictObject({ entity: nameSchema, id: nameSchema });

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
    description:
      '403 for the requester and for a person without the role. 409 for a second vote, a late one, or one out of turn.',
    access: 'token',
    params: idParams,
    body: ballotSchema,
    statuses: [201],
    answer: { kind: 'resource', type: 'approval', schema: approvalSchema },
  },
  withdrawApproval: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/approvals/:id/withdrawals',
    summary: 'Take back a request for approval',
    description: '403 for anyone but the requester and the services that asked for them. 409 once it is closed.',
    access: 'token',
    params: idParams,
    body: withdrawalSchema,
    statuses: [201],
    answer: { kind: 'resource', type: 'approval', schema: approvalSchema },
  },
  findRecords: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/records',
    summary: 'Find the records that have a history, by their id or its beginning',
    access: ['bylaw:auditor'],
    query: filterQuery(
      { entity: nameSchema },
      {
        q: z.string().trim().min(1).max(2000).describe('Tried as typed, in capitals and in lower case.'),
        ...pageParams,
      },
    ),
    answer: { kind: 'page', type: 'record', schema: foundRecordSchema },
  },
  getRecordHistory: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/records/:entity/:id/history',
    summary: "List a record's decisions, overrides, votes and closed approvals, oldest first",
    access: ['bylaw:auditor'],
    params: recordParams,
    query: listQuery({ filters: {}, sortable: ['createdAt'], defaultSort: 'createdAt', hasLargeItems: true }),
    answer: { kind: 'page', type: 'history-entry', schema: historyEntrySchema },
  },
  exportRecordHistory: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/records/:entity/:id/history/export',
    summary: "Download a record's history as CSV, with the approvers' names",
    access: ['bylaw:auditor'],
    params: recordParams,
    answer: { kind: 'file', mediaTypes: ['text/csv'] },
  },
} as const satisfies Record<string, Route>;
