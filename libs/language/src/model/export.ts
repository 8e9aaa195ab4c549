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
