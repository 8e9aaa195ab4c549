import { z } from 'zod';
import type { Route } from '../route.js';
import {
  jsonObjectSchema,
  jsonSchema,
  nameSchema,
  orElse,
  pinnedVersionParam,
  wholeNumberParam,
} from '../schemas/common.js';

export const tableQuestionSchema = z.strictObject({
  table: nameSchema,
  inputs: orElse(jsonObjectSchema, {}).describe('By name. One that is left out is unknown.'),
});

export const tableRoutes = {
  evaluateTable: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/table-evaluations',
    summary: 'Ask a decision table for its result',
    description: '200 also where the result is unknown. An input that the table lacks, or of another type, gets 400.',
    access: 'token',
    query: z.strictObject({ version: pinnedVersionParam }),
    body: tableQuestionSchema,
    changesNothing: true,
    answer: {
      kind: 'resource',
      type: 'table-evaluation',
      schema: z.object({
        result: jsonSchema.describe('A value, an object for several outputs, or a list. Null where it is unknown.'),
        rows: z.array(z.int()).describe('The rows that make the result, from 1. In an overlap, those that clash.'),
        unknown: z.string().optional().describe('Why there is no result.'),
        semanticVersion: z.int(),
      }),
    },
  },
  countRowHits: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/tables/:name/hits',
    summary: 'Count how often each row of a table is hit by the latest logged decisions',
    description: 'They are put to the current table. Those whose rules read a value that you may not see are left out.',
    access: ['bylaw:auditor'],
    params: z.strictObject({ name: nameSchema }),
    query: z.strictObject({
      latest: wholeNumberParam(1, 10_000).prefault(1000).describe('How many, shared among the entities that read it.'),
    }),
    answer: {
      kind: 'resource',
      type: 'table-hits',
      schema: z.object({
        semanticVersion: z.int(),
        entities: z.array(z.string()).describe('Those whose rules read the table.'),
        decisions: z.int().describe('How many decisions were counted.'),
        hits: z.array(z.int()).describe('For each row, in how many of them it gave the result.'),
      }),
    },
  },
} as const satisfies Record<string, Route>;
