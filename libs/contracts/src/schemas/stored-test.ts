import { z } from 'zod';
import type { Frozen } from '../route.js';
import { jsonSchema } from './common.js';

export const storedTestSchema = z.object({
  path: z.string().describe('The name of the file, such as `orders.test.yaml`.'),
  content: z.string(),
  cases: z.array(z.string()).describe('The names of its cases.'),
});

export const testChangeSchema = z.object({
  path: z.string(),
  change: z.enum(['added', 'removed', 'changed']),
  before: z.string().nullable().describe('The text of the file.'),
  after: z.string().nullable(),
});

export const caseResultSchema = z.object({
  name: z.string(),
  file: z.string(),
  line: z.int(),
  column: z.int(),
  passed: z.boolean(),
  skipped: z.string().optional().describe('Why the case was not run. It then neither passes nor fails.'),
  differences: z.array(z.object({ path: z.string(), expected: jsonSchema.optional(), actual: jsonSchema.optional() })),
  findings: z
    .array(z.object({ rule: z.string(), message: z.string() }))
    .optional()
    .describe('Of a case that failed: what each rule that fired had to say.'),
});

export const testRunSchema = z.object({
  passed: z.int(),
  failed: z.int(),
  skipped: z.int(),
  cases: z.array(caseResultSchema),
});

export type StoredTest = Frozen<z.output<typeof storedTestSchema>>;
export type TestChange = Frozen<z.output<typeof testChangeSchema>>;
export type CaseResult = Frozen<z.output<typeof caseResultSchema>>;
export type TestRun = Frozen<z.output<typeof testRunSchema>>;
