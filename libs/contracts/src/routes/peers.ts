import { z } from 'zod';
import type { JsonObject, Program } from '#language';
import { cloudEventSchema } from '../events/event-kind.js';
import { LIMITS } from '../limits.js';
import type { Route, ServiceName } from '../route.js';
import { fileSchema, flagParam, idParams, nameSchema, wholeNumberParam } from '../schemas/common.js';
import { impactSchema } from '../schemas/proposal.js';
import { replayRequestSchema, replaySchema } from '../schemas/replay.js';
import { testRunSchema } from '../schemas/stored-test.js';

const hashSchema = z.string().regex(/^[0-9a-f]{64}$/);

/** A program nests deeper than the body of a request may, so it travels there as JSON text. */
const asText = <Value>(): z.ZodType<Value, string> => z.string().transform((text) => JSON.parse(text) as Value);

const draftSchema = replaySchema.pick({ semanticVersion: true }).extend({
  programs: z.array(z.custom<Program>()).describe('One for each entity.'),
  untouched: z.array(z.string()).describe('The entities whose programs would stay as they are.'),
});

const headSchema = z.object({
  semanticVersion: z.int(),
  compiled: z.boolean().describe('Whether every program has its WASM module.'),
});

/**
 * What Bylaw's services ask of each other. A release may change these. One that changes what a program means must also
 * move the manifest, so that an earlier evaluator keeps the model that it has rather than misread the next.
 */
export const peerRoutes = {
  modelHead: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/head',
    summary: 'Read just enough to tell whether a loaded model is current',
    access: 'peer',
    answer: { kind: 'bare', schema: headSchema },
  },
  modelManifest: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/manifest',
    summary: 'List the parts of the current model, each by the SHA-256 of its bytes',
    access: 'peer',
    answer: {
      kind: 'bare',
      schema: headSchema.extend({
        world: hashSchema.describe('JSON: the facts that Policies range over.'),
        programs: z.array(z.object({ name: z.string(), program: hashSchema, wasm: hashSchema.optional() })),
      }),
    },
  },
  modelPart: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/parts/:hash',
    summary: 'Download a part that a manifest names',
    description: '404 once the model has moved on from it: read the manifest again.',
    access: 'peer',
    params: z.strictObject({ hash: hashSchema }),
    answer: { kind: 'file', mediaTypes: ['application/octet-stream'] },
  },
  planDraft: {
    service: 'registry',
    method: 'POST',
    path: '/internal/model/drafts',
    summary: 'Work out the programs that a publish would give, and store nothing',
    access: 'peer',
    body: replayRequestSchema.pick({ files: true, prune: true }),
    bodyLimit: LIMITS.changeBytes,
    keyKeeper: 'nobody',
    answer: { kind: 'bare', schema: draftSchema.extend({ diagnostics: replaySchema.shape.diagnostics }) },
  },
  runTestFiles: {
    service: 'evaluator',
    method: 'POST',
    path: '/internal/evaluator/test-runs',
    summary: 'Run test files on a model that need not be published',
    access: 'peer',
    body: z.strictObject({
      semanticVersion: z.int(),
      programs: asText<Program[]>(),
      world: asText<JsonObject>(),
      files: z.array(fileSchema),
    }),
    bodyLimit: LIMITS.projectBytes,
    keyKeeper: 'nobody',
    answer: { kind: 'bare', schema: testRunSchema },
  },
  testOfDecision: {
    service: 'evaluator',
    method: 'GET',
    path: '/internal/evaluator/decision-tests/:id',
    summary: 'Write a logged decision as a test file, without its restricted values',
    access: 'peer',
    params: idParams,
    query: z.strictObject({ name: nameSchema.optional() }),
    answer: { kind: 'bare', schema: fileSchema },
  },
  startImpact: {
    service: 'evaluator',
    method: 'POST',
    path: '/internal/evaluator/impacts',
    summary: 'Start the replay of a proposal, unless it has been started',
    access: 'peer',
    body: draftSchema.extend({
      programs: asText<Program[]>(),
      id: z.uuid().describe('That of the proposal, and so that of its replay.'),
      author: z.object({ id: z.string(), roles: z.array(z.string()) }),
      entities: z.array(z.string()).describe('Those that it changes or removes.'),
    }),
    bodyLimit: LIMITS.projectBytes,
    keyKeeper: 'nobody',
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  readImpact: {
    service: 'evaluator',
    method: 'GET',
    path: '/internal/evaluator/impacts/:id',
    summary: 'Read the impact of a proposal. While its replay runs, there is neither an impact nor an error',
    access: 'peer',
    params: idParams,
    answer: { kind: 'bare', schema: z.object({ impact: impactSchema.nullable(), error: z.string().nullable() }) },
  },
  eventTail: {
    service: 'evaluator',
    method: 'GET',
    path: '/internal/evaluator/event-tail',
    summary: 'Read the events after a position, for a reader that keeps its own cursor',
    access: 'peer',
    query: z.strictObject({ after: wholeNumberParam(0, Number.MAX_SAFE_INTEGER), limit: wholeNumberParam(1, 10_000) }),
    answer: {
      kind: 'bare',
      schema: z.object({
        anchor: z.string().nullable().describe('The id of the event at `after`.'),
        start: z.int().describe('Facts from before this position have left the log.'),
        head: z.int().describe('The position of the newest event.'),
        events: z.string().describe('JSON Lines, each `{position, event}`.'),
        last: z.object({ position: z.int(), id: z.string() }).nullable(),
      }),
    },
  },
} as const satisfies Record<string, Route>;

const eventFeed = {
  method: 'GET',
  summary: "Read one service's share of the event log",
  access: 'peer',
  query: z.strictObject({
    type: nameSchema.optional(),
    id: z.uuid().optional(),
    newestFirst: flagParam,
    offset: wholeNumberParam(0, Number.MAX_SAFE_INTEGER),
    limit: wholeNumberParam(1),
  }),
  answer: { kind: 'bare', schema: z.object({ items: z.array(cloudEventSchema), total: z.int() }) },
} as const;

export type EventFeedRoute = typeof eventFeed & Pick<Route, 'service' | 'path'>;

export function eventFeedRoute(service: ServiceName): EventFeedRoute {
  return { ...eventFeed, service, path: `/internal/${service}/events` };
}
