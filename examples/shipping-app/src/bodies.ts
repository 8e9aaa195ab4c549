import { BadRequestException } from '@nestjs/common';
import { z } from 'zod';

export const customerBody = z.strictObject({ name: z.string(), creditStatus: z.enum(['good', 'hold']).optional() });

/** Only the shape is checked here. What a shipment must have, and when, is in the model. */
export const shipmentBody = z.strictObject({
  customerId: z.int32(),
  cargoType: z.string(),
  dgDeclaration: z.string().nullish(),
  billOfLading: z.string().nullish(),
  status: z.string().optional(),
  override: z.strictObject({ rules: z.array(z.string()), reason: z.string() }).optional(),
});

export function parse<Schema extends z.ZodType>(schema: Schema, body: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(body);
  if (error) throw new BadRequestException(z.prettifyError(error));
  return data;
}
