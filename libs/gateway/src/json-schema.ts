import { z } from 'zod';
import { documentedAs } from '#contracts';

export type Schema = z.core.JSONSchema.JSONSchema;

export function jsonSchema(schema: z.ZodType, io: 'input' | 'output', target = 'openapi-3.0'): Schema {
  return z.toJSONSchema(schema, {
    target,
    io,
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema: node }) => {
      const documented = documentedAs.get(zodSchema);
      if (documented) Object.assign(node, jsonSchema(documented, io, target));
      // Answers and events may gain members in later releases, and generated clients must not refuse them.
      if (io === 'output' && node.additionalProperties === false) delete node.additionalProperties;
      if (node.format !== undefined) delete node.pattern;
    },
  });
}
