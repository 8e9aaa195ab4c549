import { z } from 'zod';

export type Schema = z.core.JSONSchema.JSONSchema;

export function jsonSchema(schema: z.ZodType, io: 'input' | 'output', target = 'openapi-3.0'): Schema {
  return z.toJSONSchema(schema, {
    target,
    io,
    unrepresentable: 'any',
    override: ({ jsonSchema: node }) => {
      // Answers and events may gain members in later releases, and generated clients must not refuse them.
      if (io === 'output' && node.additionalProperties === false) delete node.additionalProperties;
      if (node.format !== undefined) delete node.pattern;
    },
  });
}
