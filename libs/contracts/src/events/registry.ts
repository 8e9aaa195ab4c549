import { z } from 'zod';
import { instantSchema } from '../schemas/common.js';
import type { EventKind } from './event-kind.js';

export const registryEvents = {
  modelUpdated: {
    type: 'governance.semantic-model.updated',
    source: '//core/semantic-registry',
    service: 'registry',
    summary: 'The model has a new version.',
    data: z.object({
      previousVersion: z.int(),
      currentVersion: z.int(),
      changedConcepts: z.array(z.string()),
      changedPolicies: z.array(z.string()),
      timestamp: instantSchema,
    }),
  },
} as const satisfies Record<string, EventKind>;
