import { z } from 'zod';
import type { Route } from '../route.js';
import { publicKeySchema, versionRecordSchema } from '../schemas/audit.js';
import { flagParam } from '../schemas/common.js';

export const auditRoutes = {
  exportAuditLog: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/audit/export',
    summary: 'Download the sealed log with its signed checkpoints, as JSON Lines',
    description: 'An entry that holds a value which the reader may not see comes with only the hash of its details.',
    access: ['bylaw:auditor'],
    query: z.strictObject({
      details: flagParam.optional().describe('With `false`, every entry comes with only the hash of its details.'),
    }),
    answer: { kind: 'file', mediaTypes: ['application/x-ndjson'] },
  },
  getAuditKeys: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/audit/keys',
    summary: 'Read the public keys of the audit log',
    description: 'They come from the settings, and never from the database.',
    access: ['bylaw:auditor'],
    answer: {
      kind: 'resource',
      type: 'audit-keys',
      schema: z.object({ current: publicKeySchema, earlier: z.array(publicKeySchema) }),
    },
  },
} as const satisfies Record<string, Route>;

export const auditPeerRoutes = {
  versionRecords: {
    service: 'registry',
    method: 'POST',
    path: '/internal/model/version-records',
    summary: 'Read what is stored of some versions, for the audit log to seal',
    access: 'peer',
    body: z.strictObject({ versions: z.array(z.int32()) }),
    keyKeeper: 'nobody',
    changesNothing: true,
    answer: { kind: 'bare', schema: z.object({ records: z.array(versionRecordSchema) }) },
  },
} as const satisfies Record<string, Route>;
