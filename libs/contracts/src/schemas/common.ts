import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Json, JsonObject } from '#language';

export const nameSchema = z.string().min(1).max(LIMITS.nameLength);
export const instantSchema = z.iso.datetime({ offset: true });
export const jobStatusSchema = z.enum(['pending', 'processing', 'completed', 'failed', 'cancelled']);

// Bodies are JSON already, so these two pass the caller's value through without walking or copying it.
export const jsonSchema = z.custom<Json>((value) => value !== undefined, 'A value is required');
export const jsonObjectSchema = z
  .custom<JsonObject>((value) => typeof value === 'object' && value !== null && !Array.isArray(value), {
    error: ({ input }) => (input === undefined ? 'A JSON object is required' : 'Expected a JSON object'),
  })
  .meta({ type: 'object', additionalProperties: true });

/** What the API's documents show in place of a schema. */
export const documentedAs = new WeakMap<object, z.ZodType>();

/** A value that its handler checks against `schema`, so that it can fail alone. */
export function checkedLater(schema: z.ZodType): typeof jsonSchema {
  const unchecked = jsonSchema.clone();
  documentedAs.set(unchecked, schema);
  return unchecked;
}

/** An optional key that may also be null, as the clients of many languages send what is not set. */
export function orElse<Output, Input>(
  schema: z.ZodType<Output, Input>,
  usual: NoInfer<Output>,
): z.ZodPipe<z.ZodOptional<z.ZodNullable<z.ZodType<Output, Input>>>, z.ZodType<Output>> {
  return schema.nullish().transform((value) => value ?? usual);
}

/** A whole number in a path or a query, where it arrives as text. */
export function wholeNumberParam(min: number, max = 2 ** 31 - 1): z.ZodType<number, string | number> {
  return z.preprocess(
    (value: string | number) => (typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value),
    z.int().min(min).max(max),
  );
}

const FLAGS = new Map<unknown, boolean>([
  ['true', true],
  ['false', false],
]);

export const flagParam = z.preprocess((value: string | boolean) => FLAGS.get(value) ?? value, z.boolean());

export const pinnedVersionParam = wholeNumberParam(0)
  .optional()
  .describe('Refuse the request unless the model is at this version: 409 if it is older, 400 if it is newer.');

export const idParams = z.strictObject({ id: nameSchema });
export const fileSchema = z.strictObject({ path: z.string().min(1).max(4096), content: z.string() });
