import { z } from 'zod';
import type { Frozen } from '../route.js';
import { fileSchema, instantSchema } from './common.js';

const count = z.int();
const share = z.number().describe('From 0 to 1.');
const seconds = z.number().nullable();

/** Query parameters of `GET /api/v1/decisions`, such as `{"filter[rule]": "po-large-order"}`. */
const logQuerySchema = z.record(z.string(), z.string());

const rowShape = {
  entity: z.string(),
  log: logQuerySchema.nullable().describe('The query of `GET /api/v1/decisions` that lists what is behind this row.'),
};

const rowOf = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(rowShape).extend(shape);

/** The rows of each report. Every count is of decisions, unless it says otherwise. */
export const reportRows = {
  'rule-hits': rowOf({
    rule: z.string(),
    hits: count,
    blocked: count,
    approvalsRequired: count,
    warned: count,
    overridden: count,
    shadow: count,
    indeterminate: count,
    rate: share.describe("Hits among the entity's decisions."),
    lastHitAt: instantSchema,
  }),
  'blocked-operations': rowOf({
    action: z.string(),
    rule: z.string(),
    blocked: count,
    people: count.describe('Distinct actors.'),
    records: count.describe('Distinct record ids.'),
    lastBlockedAt: instantSchema,
  }),
  'exception-frequency': rowOf({
    period: instantSchema.describe('Its start, in UTC. A period without decisions has no row.'),
    decisions: count,
    allowed: count.describe('Outcome `allow`. This and the next three add up to `decisions`.'),
    warned: count,
    approvalsRequired: count,
    blocked: count,
    overridden: count,
    refusedOverrides: count,
    exceptions: count.describe('Any outcome but `allow`, or an override.'),
    rate: share,
  }),
  'override-hotspots': rowOf({
    rule: z.string(),
    actor: z.string(),
    overrides: count,
    share: share.describe("This person's part of the rule's overrides."),
    lastOverrideAt: instantSchema,
  }),
  'process-bottlenecks': rowOf({
    kind: z.enum(['state', 'approval']),
    name: z.string().describe('The state, or the rule that requires the approval.'),
    completed: count.describe('Stays or waits that have ended. The times are of these.'),
    waiting: count.describe('Those that have not.'),
    averageSeconds: seconds,
    medianSeconds: seconds,
    p90Seconds: seconds,
    maxSeconds: seconds,
  }),
  'version-comparison': rowOf({
    rule: z.string().nullable().describe('Null for the entity as a whole, where a hit is a decision not allowed.'),
    version: z.int().describe('`After` is this version and later ones; `Before`, all earlier ones.'),
    decisionsBefore: count,
    hitsBefore: count,
    rateBefore: share.nullable(),
    decisionsAfter: count,
    hitsAfter: count,
    rateAfter: share.nullable(),
    change: z.number().nullable().describe('`rateAfter` less `rateBefore`.'),
  }),
  'form-friction': rowOf({
    form: z.string(),
    decisions: count,
    blocked: count,
    approvalsRequired: count,
    warned: count,
    overridden: count,
    rate: share.describe('Decisions with any of the four.'),
    topRule: z.string().nullable(),
  }),
  'noisy-rules': rowOf({
    rule: z.string(),
    cases: count.describe('Blocks and warnings. One that is then passed over counts once, with its repeat.'),
    overridden: count,
    ignored: count.describe('Warnings on a change that was allowed all the same.'),
    noise: share.describe('Overridden or ignored, among the cases.'),
    mostlyNoise: z.boolean().describe('More than half.'),
  }),
  'data-quality': rowOf({
    decisions: count,
    faulty: count.describe('With an invalid field or an indeterminate finding.'),
    invalid: count.describe('With a value that is missing, of a wrong type, not an option, or a bad reference.'),
    indeterminate: count,
    rate: share,
    topField: z.string().nullable(),
  }),
  drift: rowOf({
    field: z.string(),
    checked: count.describe('Comparisons that reconciliations made. All counts here are of these.'),
    drifted: count.describe('`refreshed` and `flagged` together.'),
    refreshed: count,
    flagged: count,
    tolerated: count,
    unknown: count,
    rate: share,
    lastCheckedAt: instantSchema,
  }),
  'shadow-rules': rowOf({
    rule: z.string(),
    hits: count,
    wouldBlock: count.describe('Allowed decisions that the rule would have blocked.'),
    wouldRequireApproval: count,
    wouldWarn: count,
    indeterminate: count,
    rate: share.describe("Hits among the entity's decisions."),
    lastHitAt: instantSchema,
  }),
};

export type ReportName = keyof typeof reportRows;
export type ReportRow<Name extends ReportName = ReportName> = Frozen<z.output<(typeof reportRows)[Name]>>;

export const REPORTS: Readonly<Record<ReportName, { readonly title: string; readonly description: string }>> = {
  'rule-hits': { title: 'Rule hits', description: 'How often each rule fires, and to what effect.' },
  'blocked-operations': { title: 'Blocked operations', description: 'What is blocked, and by which rule.' },
  'exception-frequency': { title: 'Exception frequency', description: 'Outcomes and overrides over time.' },
  'override-hotspots': { title: 'Override hotspots', description: 'Who overrides which rule.' },
  'process-bottlenecks': { title: 'Process bottlenecks', description: 'Time in each state, and waits for approval.' },
  'version-comparison': { title: 'Before and after a version', description: 'What a version changed in practice.' },
  'form-friction': { title: 'Friction by form', description: 'Which forms hold people up.' },
  'noisy-rules': { title: 'Noisy rules', description: 'Rules that are overridden or ignored.' },
  'data-quality': { title: 'Data quality', description: 'Entities that arrive invalid or incomplete.' },
  drift: { title: 'Drift', description: 'Denormalised fields that differ from their sources.' },
  'shadow-rules': { title: 'Shadow rules', description: 'What rules in shadow would have done.' },
};

export const reportNameSchema = z.object(reportRows).keyof();
export const intervalSchema = z.enum(['second', 'minute', 'hour', 'day', 'week', 'month']);
export type Interval = z.output<typeof intervalSchema>;

const reportOf = <Name extends ReportName>(name: Name) =>
  z.object({
    report: z.literal(name),
    current: z.boolean().describe('False if the evaluator could not be asked for its latest events.'),
    interval: intervalSchema.optional().describe('The length of a period, where rows have one.'),
    totalRows: count.describe('On all pages.'),
    rows: z.array(reportRows[name]),
  });

export const reportSchema = z.discriminatedUnion('report', [
  reportOf('rule-hits'),
  reportOf('blocked-operations'),
  reportOf('exception-frequency'),
  reportOf('override-hotspots'),
  reportOf('process-bottlenecks'),
  reportOf('version-comparison'),
  reportOf('form-friction'),
  reportOf('noisy-rules'),
  reportOf('data-quality'),
  reportOf('drift'),
  reportOf('shadow-rules'),
]);

export type Report<Name extends ReportName = ReportName> = Frozen<
  Extract<z.output<typeof reportSchema>, { report: Name }>
>;

export const recommendationSchema = z.object({
  kind: z.enum(['soften', 'promote', 'review']),
  entity: z.string(),
  rule: z.string(),
  summary: z.string().describe('The advice, in a few words.'),
  reason: z.string().describe('The evidence, in a sentence.'),
  evidence: z.object({
    sample: count.describe('For `soften`, the cases; otherwise the decisions that the rule applied to.'),
    count: count.describe('For `soften`, the overrides; otherwise the hits.'),
    rate: share,
    sinceVersion: z.int().describe('The version that last changed the rule. Earlier decisions do not count.'),
  }),
  thresholds: z.object({ minSample: count, minRate: share.optional(), maxRate: share.optional() }),
  log: logQuerySchema,
  semanticVersion: z.int().describe('The version that `files` change. Publish them with it as `?version=`.'),
  files: z.array(fileSchema).describe('The draft: send it as it is to `/api/v1/replays` or `/api/v1/changes`.'),
});

export type Recommendation = Frozen<z.output<typeof recommendationSchema>>;
