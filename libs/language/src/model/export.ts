import { Document, isScalar, visit } from 'yaml';
import { isJsonObject, type JsonObject } from '../json.js';
import type { Concept } from './concept.js';

/** The documents that an author would write for a concept. Publishing them changes nothing. */
export function toDocuments({ name, type, attributes }: Concept): JsonObject[] {
  const { governance, ...structure } = attributes;
  if (!isJsonObject(governance) || !governance.standalone) return [{ [type.toLowerCase()]: name, ...attributes }];
  const { standalone: _impliedByGoverns, ...controls } = governance;
  return [
    { entity: name, ...structure },
    { governs: name, governance: controls },
  ];
}

export function toYaml(documents: readonly JsonObject[]): string {
  return documents.map(yamlOf).join('---\n');
}

/** The documents of one concept, in a file that is named after it. */
export function toYamlFile(name: string, documents: readonly JsonObject[]): { path: string; content: string } {
  return { path: `${name.replace(/[^\p{L}\p{N}_-]/gu, '_')}.yaml`, content: toYaml(documents) };
}

function yamlOf(value: JsonObject): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq: (_, list) => {
      list.flow = list.items.every(isScalar);
    },
    // Unquoted, a key of this name would merge maps.
    Scalar: (_, scalar) => {
      if (scalar.value === '<<') scalar.type = 'QUOTE_SINGLE';
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
