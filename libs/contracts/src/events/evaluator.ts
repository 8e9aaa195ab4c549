import { z } from 'zod';
import { approvalStatusSchema, closedBecauseSchema, requirementSchema } from '../schemas/approval.js';
import { auditCheckpointSchema, erasureSchema } from '../schemas/audit.js';
import { instantSchema } from '../schemas/common.js';
import { findingSchema, loggedDecisionSchema, subjectShape } from '../schemas/decision.js';
import { driftSchema } from '../schemas/reconciliation.js';
import type { EventKind } from './event-kind.js';

const fromEvaluator = { source: '//core/policy-evaluator', service: 'evaluator' } as const;

const approvalShape = {
  approvalId: z.string(),
  ...subjectShape,
  requester: z.string(),
  requirements: z.array(requirementSchema),
  semanticVersion: z.int(),
  createdAt: instantSchema,
  expiresAt: instantSchema,
};

/** None of these carries a value of a restricted field. */
export const evaluatorEvents = {
  decisionRecorded: {
    ...fromEvaluator,
    type: 'governance.decision.recorded',
    summary: 'A decision has entered the log.',
    data: loggedDecisionSchema
      .pick({
        createdAt: true,
        checkpoint: true,
        form: true,
        client: true,
        outcome: true,
        allowed: true,
        semanticVersion: true,
        engine: true,
        transition: true,
        overridden: true,
        approvalId: true,
      })
      .extend({
        decisionId: z.string(),
        ...subjectShape,
        actor: z.string(),
        overrideRefused: z.boolean(),
        findings: z.array(
          findingSchema
            .pick({
              rule: true,
              outcome: true,
              fields: true,
              missing: true,
              indeterminate: true,
              overridden: true,
              shadow: true,
              approved: true,
            })
            .extend({ origin: z.string().describe('`written`, or the built-in check: `type`, `required`, ...') }),
        ),
      }),
  },
  approvalRequested: {
    ...fromEvaluator,
    type: 'governance.approval.requested',
    summary: 'A change awaits approval.',
    data: z.object({ ...approvalShape, decisionId: z.string() }),
  },
  approvalResolved: {
    ...fromEvaluator,
    type: 'governance.approval.resolved',
    summary: 'An approval was granted or rejected, or it expired: it timed out, was withdrawn or was overtaken.',
    data: z.object({
      ...approvalShape,
      status: approvalStatusSchema.exclude(['pending', 'used']),
      closedBecause: closedBecauseSchema.optional(),
      voters: z.array(z.string()),
      resolvedAt: instantSchema,
    }),
  },
  notificationRaised: {
    ...fromEvaluator,
    type: 'governance.notification.raised',
    summary: 'A notify rule fired, or an escalation reached its count.',
    data: z.object({
      rule: z.string(),
      escalation: z.object({ id: z.string(), count: z.int(), decisionIds: z.array(z.string()) }).optional(),
      notify: z.array(z.string()).describe('Whom the model says to tell.'),
      message: z.string(),
      severity: z.string().optional(),
      ...subjectShape,
      actor: z.string(),
      decisionId: z.string(),
      semanticVersion: z.int(),
      raisedAt: instantSchema,
    }),
  },
  reconciliationRecorded: {
    ...fromEvaluator,
    type: 'governance.reconciliation.recorded',
    summary: 'Derived fields were compared with their sources.',
    data: z.object({
      reconciliationId: z.string(),
      entity: z.string(),
      semanticVersion: z.int(),
      createdAt: instantSchema,
      checked: z.int().describe('How many records.'),
      fields: z.array(z.string()).describe('The fields compared in each.'),
      drift: z.array(driftSchema.pick({ field: true, resolution: true }).extend({ recordId: z.string() })),
    }),
  },
  auditCheckpointSigned: {
    ...fromEvaluator,
    type: 'governance.audit.checkpoint.signed',
    summary: 'Entries of the audit log were sealed. Keep these outside the database, so that a cut tail shows.',
    data: auditCheckpointSchema,
  },
  auditErased: {
    ...fromEvaluator,
    type: 'governance.audit.erased',
    summary: 'A person or a record was erased. It does not say which.',
    data: erasureSchema.extend({ erasureId: z.string() }),
  },
} as const satisfies Record<string, EventKind>;
