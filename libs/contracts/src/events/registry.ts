import { z } from 'zod';
import { instantSchema } from '../schemas/common.js';
import { proposalSummarySchema } from '../schemas/proposal.js';
import type { EventKind } from './event-kind.js';

const fromRegistry = { source: '//core/semantic-registry', service: 'registry' } as const;

export const registryEvents = {
  modelUpdated: {
    ...fromRegistry,
    type: 'governance.semantic-model.updated',
    summary: 'The model has a new version.',
    data: z.object({
      previousVersion: z.int(),
      currentVersion: z.int(),
      changedConcepts: z.array(z.string()),
      changedPolicies: z.array(z.string()),
      timestamp: instantSchema,
    }),
  },
  emergencyRestored: {
    ...fromRegistry,
    type: 'governance.semantic-model.emergency-restored',
    summary: 'An administrator restored a past version without a review.',
    data: z.object({ semanticVersion: z.int(), restoredFrom: z.int(), author: z.string(), reason: z.string() }),
  },
  proposalUpdated: {
    ...fromRegistry,
    type: 'governance.proposal.updated',
    summary: 'A proposal is ready for its reviewers, has got a review, or is closed.',
    data: proposalSummarySchema
      .pick({ status: true, closedBecause: true, publishedVersion: true })
      .extend({ proposalId: z.string(), approvals: z.int(), requiredApprovals: z.int() }),
  },
} as const satisfies Record<string, EventKind>;
