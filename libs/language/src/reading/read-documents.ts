import type { z } from 'zod';
import { checkShape } from '../checking/shape.js';
import { byPosition, type Diagnostic } from '../diagnostic.js';
import { isJsonObject } from '../json.js';
import type { Draft, SourceFile } from '../model/concept.js';
import { placed } from '../model/proposal.js';
import { decodeSource } from './decode.js';
import { readYaml } from './read-yaml.js';

export interface Located<Value> extends Pick<Draft, 'locate'> {
  readonly value: Value;
}

/** Reads a file that is no model, such as one of tests, with the same care and the same diagnostics. */
export function readDocuments<Value>(
  file: SourceFile,
  schema: z.ZodType<Value>,
): { documents: Located<Value>[]; diagnostics: Diagnostic[] } {
  const decoded = decodeSource(file);
  const reading = readYaml<Pick<Draft, 'body' | 'locate'>>(file.path, decoded.text ?? '', (body, locate) =>
    isJsonObject(body)
      ? { body, locate }
      : { severity: 'error', code: 'BAD_VALUE', message: 'The document must be a map.', ...locate([]) },
  );

  const diagnostics = [...decoded.diagnostics, ...reading.diagnostics];
  const documents = reading.drafts.flatMap(({ body, locate }) => {
    const { definition, faults } = checkShape(schema, body);
    for (const fault of faults) diagnostics.push(placed(fault, { locate }));
    return definition === undefined || faults.length > 0 ? [] : [{ value: definition, locate }];
  });
  return { documents, diagnostics: diagnostics.sort(byPosition) };
}
