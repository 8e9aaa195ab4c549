import { type Diagnostic, didYouMean, type Position } from '../diagnostic.js';
import { ENTITY_KEYS } from '../format/entity.js';
import { looksLikeField } from '../format/field.js';
import { GOVERNANCE_KEYS } from '../format/governance.js';
import { normalKey } from '../format/vocabulary.js';
import { isJsonObject, type Json, type JsonObject } from '../json.js';
import { type Concept, CONCEPT_TYPES, type ConceptType, type Draft } from '../model/concept.js';

export interface Reading {
  readonly drafts: Draft[];
  readonly diagnostics: Diagnostic[];
}

/** The key that names a document. Where a document has two, as a flow has `resource`, the earlier one counts. */
export const HEADS = new Map<string, Draft['type']>([
  ['entity', 'Entity'],
  ['governs', 'Governance'],
  ['policy', 'Policy'],
  ['flow', 'Flow'],
  ['instance', 'Instance'],
  ...(
    [
      'Resource',
      'Binding',
      'Role',
      'Relation',
      'Pattern',
      'Enum',
      'Metric',
      'Unit',
      'Dimension',
      'Declaration',
      'Table',
    ] as const
  ).map((type) => [type.toLowerCase(), type] as const),
]);

const WIRE_KEYS = ['name', 'type', 'attributes'];

/** The position of what came from no file. */
export const REQUEST: Position = { file: 'request', line: 1, column: 1 };

function conceptTypeOf(written: string): ConceptType | undefined {
  return CONCEPT_TYPES.find((type) => type.toLowerCase() === written.toLowerCase());
}

/** The draft of a concept in the wire form. An Entity's attributes are a document body, or just a map of fields. */
export function draftOf({ name, type, attributes }: Concept, locate: Draft['locate'] = () => REQUEST): Draft {
  const bare = type === 'Entity' && isFieldMap(attributes);
  return {
    name,
    type,
    body: bare ? { fields: attributes } : attributes,
    locate: (path, within) =>
      path.length === 0 ? locate(['name']) : locate(['attributes', ...path.slice(bare ? 1 : 0)], within),
  };
}

/** `{owner: 'text'}` is a field called owner; `{owner: 'sales'}` and anything with a map of `fields` is a body. */
function isFieldMap(attributes: JsonObject): boolean {
  return Object.entries(attributes).every(([written, value]) => {
    const key = normalKey(written);
    return !ENTITY_KEYS.includes(key) || (looksLikeField(value) && !(key === 'fields' && isJsonObject(value)));
  });
}

/** The rules and controls may follow `governs:` directly, without the key `governance`. */
function isBareGovernance(body: JsonObject): boolean {
  const keys = Object.keys(body).map(normalKey);
  return !keys.includes('governance') && keys.some((key) => GOVERNANCE_KEYS.includes(key));
}

export function draftOfDocument(document: Json, locate: Draft['locate']): Draft | Diagnostic {
  const refuse = (key: string | undefined, code: string, message: string, suggestion?: string): Diagnostic => ({
    severity: 'error',
    code,
    message,
    ...(key === undefined ? locate([]) : locate([key], 'key')),
    ...(suggestion && { suggestion }),
  });
  const unknown = `A document starts with one of ${[...HEADS.keys()].join(', ')}; or it is {name, type, attributes}.`;
  if (!isJsonObject(document)) return refuse(undefined, 'UNKNOWN_DOCUMENT', unknown);

  const keys = Object.keys(document);
  // The body of `POST /dsl/define`.
  if (keys.length === 1 && isJsonObject(document.concept)) {
    return draftOfDocument(document.concept, (path, within) => locate(['concept', ...path], within));
  }
  for (const [word, type] of HEADS) {
    const head = keys.find((key) => normalKey(key) === word);
    if (head === undefined) continue;
    const { [head]: name, ...body } = document;
    if (typeof name !== 'string') return refuse(head, 'BAD_NAME', `"${head}" must be followed by a name, as text.`);
    const skipped = type === 'Governance' && isBareGovernance(body) ? 1 : 0;
    return {
      name,
      type,
      body: skipped ? { governance: body } : body,
      locate: (path, within) => (path.length <= skipped ? locate([head]) : locate(path.slice(skipped), within)),
    };
  }

  const { name, type, attributes = {} } = document;
  if (typeof name !== 'string' || typeof type !== 'string') {
    return refuse(keys[0], 'UNKNOWN_DOCUMENT', unknown, didYouMean(keys[0] ?? '', HEADS.keys()));
  }
  const stray = keys.find((key) => !WIRE_KEYS.includes(key));
  if (stray !== undefined) return refuse(stray, 'UNKNOWN_KEY', `Unknown key "${stray}".`, didYouMean(stray, WIRE_KEYS));
  const known = conceptTypeOf(type);
  if (!known) return refuse('type', 'BAD_VALUE', `Unknown concept type "${type}".`, didYouMean(type, CONCEPT_TYPES));
  if (!isJsonObject(attributes)) return refuse('attributes', 'BAD_VALUE', '"attributes" must be a map.');
  return draftOf({ name, type: known, attributes }, locate);
}
