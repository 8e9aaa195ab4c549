import { z } from 'zod';
import { endpoint, flag, number, type CrossCheck } from './kinds.js';

export const documentationSettings = {
  BYLAW_DOC_MAX_AGE: number()
    .int()
    .min(1)
    .max(100 * 365 * 86_400)
    .default(86_400)
    .describe('Seconds after which a generated document is stale.'),
  BYLAW_DOC_AUTO_REFRESH: flag()
    .default(true)
    .describe('Whether documents are generated again when the model or project changes, and before they are stale.'),
  BYLAW_DOC_HISTORY: number()
    .int()
    .min(1)
    .default(50)
    .describe('How many automatic regenerations of each document are kept.'),
  BYLAW_AI_URL: endpoint('http://localhost:11434/v1')
    .optional()
    .describe('An OpenAI-compatible endpoint that summarises projects. Without it, nothing is sent anywhere.'),
  BYLAW_AI_MODEL: z.string().optional().describe('The model to ask there.'),
  BYLAW_AI_KEY: z.string().optional().describe("That endpoint's bearer token."),
};

export function checkDocumentation({ needs }: CrossCheck<typeof documentationSettings>): void {
  needs('BYLAW_AI_URL', 'BYLAW_AI_MODEL');
}
