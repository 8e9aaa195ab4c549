import { checkShape } from '../checking/shape.js';
import type { Fault } from '../checking/site.js';
import { type Diagnostic, didYouMean, type Position } from '../diagnostic.js';
import { BODIES } from '../format/documents.js';
import { isName, NAME_RULE } from '../format/vocabulary.js';
import { isJsonObject, type JsonObject } from '../json.js';
import { textFault } from '../reading/decode.js';
import type { Concept, Concepts, DocumentPath, Draft } from './concept.js';

/** A concept as a change would have it, and the documents that it comes from. */
export interface Proposal {
  readonly concept: Concept;
  /** Absent for a part that is carried over from the stored concept. */
  readonly draftAt: (path: DocumentPath) => Draft | undefined;
  /** Where faults in such a part are reported. */
  readonly position: Position;
  /** `repaired` and `unreadable` proposals come with errors. They keep those from causing others. */
  readonly health: 'sound' | 'repaired' | 'unreadable';
}

interface Document {
  readonly draft: Draft;
  readonly attributes: JsonObject;
  readonly health: Proposal['health'];
}

export function placed(
  { path, within, suggestion, length, isAdvice: _isAdvice, ...fault }: Fault,
  draft: Pick<Draft, 'locate'>,
): Diagnostic {
  return { ...fault, ...draft.locate(path, within), ...(suggestion && { suggestion }), ...(length && { length }) };
}

function namingFields(draft: Draft): Draft {
  const locate: Draft['locate'] = (path, within) => ({
    ...draft.locate(path, within),
    field: [draft.name, ...path].join('.'),
  });
  return { ...draft, locate };
}

/** Brings drafts to their normal form, and joins each entity with its governance. */
export function propose(
  drafts: readonly Draft[],
  stored: Concepts,
): { proposals: Proposal[]; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const refuse = (draft: Draft, code: string, message: string, suggestion?: string): void => {
    diagnostics.push(placed({ severity: 'error', code, message, suggestion, path: [] }, draft));
  };
  const structures = new Map<string, Document>();
  const governing = new Map<string, Document>();
  for (const draft of drafts.map(namingFields)) {
    const { name, type } = draft;
    const { definition, faults } = checkShape<object>(BODIES[type], draft.body);
    for (const fault of faults) diagnostics.push(placed(fault, draft));
    const documents = type === 'Governance' ? governing : structures;
    const earlier = documents.get(name)?.draft.locate([]);
    if (!isName(name) || textFault(name))
      refuse(draft, 'BAD_NAME', `${JSON.stringify(name.slice(0, 60))} must be ${NAME_RULE}.`);
    else if (earlier)
      refuse(draft, 'DUPLICATE_NAME', `"${name}" is defined twice: also at ${earlier.file}:${earlier.line}.`);
    else if (!definition) documents.set(name, { draft, attributes: {}, health: 'unreadable' });
    else
      documents.set(name, { draft, attributes: normalForm(definition), health: faults.length ? 'repaired' : 'sound' });
  }

  const proposals: Proposal[] = [];
  for (const [name, structure] of structures) {
    const { draft, attributes, health } = structure;
    const before = stored.get(name);
    if (draft.type === 'Governance') continue;
    if (before && before.type !== draft.type) {
      refuse(
        draft,
        'NAME_TAKEN',
        `"${name}" is the name of a stored ${before.type}.`,
        'Remove that first, or choose another name.',
      );
    }
    const kept = draft.type === 'Entity' && !Object.hasOwn(attributes, 'governance') && standaloneOf(before);
    const concept = { name, type: draft.type, attributes: kept ? { ...attributes, governance: kept } : attributes };
    const draftAt = ([part]: DocumentPath): Draft | undefined => (kept && part === 'governance' ? undefined : draft);
    if (!governing.has(name) || draft.type !== 'Entity')
      proposals.push({ concept, draftAt, position: draft.locate([]), health });
  }
  for (const [name, controls] of governing) {
    const structure = structures.get(name);
    const attributes = structure?.attributes ?? stored.get(name)?.attributes;
    if (!attributes || (structure?.draft ?? stored.get(name))?.type !== 'Entity') {
      const suggestion = didYouMean(name, [...structures.keys(), ...stored.keys()]);
      refuse(controls.draft, 'DANGLING_REFERENCE', `There is no Entity "${name}" to govern.`, suggestion);
      continue;
    }
    if (structure?.attributes.governance) {
      refuse(
        controls.draft,
        'GOVERNED_TWICE',
        `"${name}" has governance of its own in this change.`,
        'Keep one of the two.',
      );
    }
    proposals.push(governed(name, attributes, structure, controls));
  }
  return { proposals, diagnostics };
}

function governed(name: string, entity: JsonObject, structure: Document | undefined, controls: Document): Proposal {
  const { governance: _replaced, ...bare } = entity;
  const { governance } = controls.attributes;
  const attributes = isJsonObject(governance) ? { ...bare, governance: { ...governance, standalone: true } } : bare;
  const isWhole = controls.health === 'sound' && structure?.health !== 'repaired';
  return {
    concept: { name, type: 'Entity', attributes: structuredClone(attributes) },
    draftAt: ([part]) => (part === 'governance' ? controls.draft : structure?.draft),
    position: controls.draft.locate([]),
    health: structure?.health === 'unreadable' ? 'unreadable' : isWhole ? 'sound' : 'repaired',
  };
}

function standaloneOf(concept: Concept | undefined): JsonObject | undefined {
  const governance = concept?.attributes.governance;
  return isJsonObject(governance) && governance.standalone ? structuredClone(governance) : undefined;
}

/** Plain JSON, without the sections that are empty. An entity's `fields` always stands, to mark it as a body. */
function normalForm(definition: object): JsonObject {
  const plain: unknown = JSON.parse(JSON.stringify(definition));
  if (!isJsonObject(plain)) return {};
  const filled = (sections: JsonObject, ...always: string[]): JsonObject =>
    Object.fromEntries(
      Object.entries(sections).filter(
        ([key, value]) => always.includes(key) || typeof value !== 'object' || Object.keys(value ?? {}).length > 0,
      ),
    );
  return filled(
    isJsonObject(plain.governance) ? { ...plain, governance: filled(plain.governance) } : plain,
    'fields',
    'rows',
  );
}
