import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { flagParam, nameSchema } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';
import {
  nodeSchema,
  relationSchema,
  relationshipChangeSetSchema,
  relationshipEventSchema,
  relationshipTallySchema,
  storedRelationshipSchema,
} from '../schemas/relationship.js';
import { momentSchema } from '../schemas/spellings.js';

const READERS = ['bylaw:author', 'bylaw:service', 'bylaw:auditor'] as const;
const parts = { from: nodeSchema, relation: relationSchema, to: nodeSchema };

export const relationshipRoutes = {
  changeRelationships: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/relationships',
    summary: 'Add and remove relationships',
    description:
      "All or nothing. It holds for the next decision on every replica, and leaves the model's version alone.",
    access: ['bylaw:author', 'bylaw:service'],
    body: relationshipChangeSetSchema,
    bodyLimit: LIMITS.batchBytes,
    statuses: [201],
    answer: { kind: 'resource', type: 'relationship-change-set', schema: relationshipTallySchema },
  },
  listRelationships: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/relationships',
    summary: 'List relationships',
    access: READERS,
    query: listQuery({
      filters: { ...parts, expired: flagParam },
      sortable: ['from', 'relation', 'to', 'until'],
      defaultSort: 'from',
    }),
    answer: { kind: 'page', type: 'relationship', schema: storedRelationshipSchema },
  },
  listRelationshipEvents: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/relationships/history',
    summary: 'List who changed which relationship, and when',
    access: READERS,
    query: listQuery({
      filters: {
        ...parts,
        change: relationshipEventSchema.shape.change,
        by: nameSchema,
        since: momentSchema,
        until: momentSchema,
      },
      sortable: ['createdAt'],
      defaultSort: '-createdAt',
    }),
    answer: { kind: 'page', type: 'relationship-event', schema: relationshipEventSchema },
  },
} as const satisfies Record<string, Route>;
