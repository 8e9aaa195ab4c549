import { z } from 'zod';
import { endpoint, number, type CrossCheck } from './kinds.js';

export const guidanceSettings = {
  BYLAW_EMBEDDINGS_URL: endpoint('https://llm.example/v1')
    .optional()
    .describe('An OpenAI-compatible API that embeds notes, rules and searches. Needs the model.'),
  BYLAW_EMBEDDINGS_MODEL: z
    .string()
    .optional()
    .describe('The model to ask it for. Vectors are stored under this name.'),
  BYLAW_EMBEDDINGS_KEY: z.string().optional().describe('Sent to it as a bearer token.'),
  BYLAW_EMBEDDINGS_MIN_SIMILARITY: number()
    .min(-1)
    .max(1)
    .default(0.25)
    .describe('The cosine similarity below which texts count as unrelated. It depends on the model.'),
};

export function checkGuidance({ needs }: CrossCheck<typeof guidanceSettings>): void {
  needs('BYLAW_EMBEDDINGS_URL', 'BYLAW_EMBEDDINGS_MODEL');
}
