import { z } from 'zod';
import type { Model } from '#language';
import { usageError } from '../failure.js';

const names = z.record(z.string(), z.string());

const storageSchema = z.object({
  /** As SQL writes it, with its schema and quotes. */
  table: z.string().optional(),
  /** The column of each field that is stored under another name. */
  columns: names.optional(),
  /** For each field, the option that each stored value stands for. */
  values: z.record(z.string(), names).optional(),
  /** The fields that the source itself required, which tells them from those that an author added. */
  required: z.array(z.string()).optional(),
});

/** How an entity's records are stored. `bylaw import` writes it under `annotations.storage`. */
export type Storage = z.output<typeof storageSchema>;

export function storageOf(model: Model, entity: string): Storage {
  const annotations = z.object({ storage: storageSchema.optional() }).optional();
  const { data, error } = annotations.safeParse(model.concepts.get(entity)?.attributes.annotations);
  const [issue] = error?.issues ?? [];
  if (issue) throw usageError(`${entity}: annotations.${issue.path.join('.')}: ${issue.message}.`);
  return data?.storage ?? {};
}
