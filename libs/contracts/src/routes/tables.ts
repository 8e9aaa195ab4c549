import { z } from 'zod';
import type { Route } from '../route.js';
import { jsonObjectSchema, jsonSchema, nameSchema, orElse, pinnedVersionParam } from '../schemas/common.js';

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
} as const satisfies Record<string, Route>;
