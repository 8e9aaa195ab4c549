import { z } from 'zod';
import type { Route } from '../route.js';
import { erasureRequestSchema, erasureSchema, publicKeySchema, versionRecordSchema } from '../schemas/audit.js';
import { flagParam } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';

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
  erase: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/audit/erasures',
    summary: "Erase a person's id and words, or a record's values",
    description: 'It cannot be undone. It answers once it has read the whole log. If it breaks off, ask again.',
    access: ['bylaw:admin'],
    body: erasureRequestSchema,
    // A kept key would hold a hash of the id.
    keyKeeper: 'nobody',
    statuses: [201],
    answer: { kind: 'resource', type: 'erasure', schema: erasureSchema },
  },
  listErasures: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/audit/erasures',
    summary: 'List erasures',
    access: ['bylaw:auditor'],
    query: listQuery({ filters: {}, sortable: ['createdAt'], defaultSort: '-createdAt' }),
    answer: { kind: 'page', type: 'erasure', schema: erasureSchema },
  },
} as const satisfies Record<string, Route>;

const erasePerson = {
  method: 'POST',
  summary: 'Erase a person, who has published these versions',
  access: 'peer',
  body: z.strictObject({ actor: z.string(), versions: z.array(z.int32()) }),
  keyKeeper: 'nobody',
} as const;

export const auditPeerRoutes = {
  eraseFromRegistry: {
    ...erasePerson,
    service: 'registry',
    path: '/internal/registry/erasures',
    answer: { kind: 'bare', schema: z.object({ versions: z.int(), answers: z.int() }) },
  },
  eraseFromDocumentation: {
    ...erasePerson,
    service: 'documentation',
    path: '/internal/documentation/erasures',
    answer: { kind: 'bare', schema: z.object({ documents: z.int(), answers: z.int() }) },
  },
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
