import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { idParams, jobStatusSchema } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';
import { replayRequestSchema, replaySchema, replaySummarySchema } from '../schemas/replay.js';
import { nullIsAbsent } from '../schemas/spellings.js';

const ofReplays = { service: 'evaluator', access: ['bylaw:auditor'] } as const;
const answer = { kind: 'resource', type: 'replay', schema: replaySchema } as const;

export const replayRoutes = {
  startReplay: {
    ...ofReplays,
    method: 'POST',
    path: '/api/v1/replays',
    summary: 'Run the logged decisions against a draft of the model',
    description: 'Answers a job to poll. A draft with errors gets 400, with its diagnostics as the details.',
    body: nullIsAbsent(replayRequestSchema),
    bodyLimit: LIMITS.changeBytes,
    statuses: [202],
    answer,
  },
  listReplays: {
    ...ofReplays,
    method: 'GET',
    path: '/api/v1/replays',
    summary: 'List replays',
    query: listQuery({
      filters: { status: jobStatusSchema },
      sortable: ['createdAt'],
      defaultSort: '-createdAt',
    }),
    answer: { kind: 'page', type: 'replay', schema: replaySummarySchema },
  },
  getReplay: {
    ...ofReplays,
    method: 'GET',
    path: '/api/v1/replays/:id',
    summary: 'Read the progress and the result of a replay',
    params: idParams,
    answer,
  },
  cancelReplay: {
    ...ofReplays,
    method: 'DELETE',
    path: '/api/v1/replays/:id',
    summary: 'Cancel a replay',
    description: '409 if it has completed or failed.',
    params: idParams,
    statuses: [204],
    answer: { kind: 'nothing' },
  },
} as const satisfies Record<string, Route>;
