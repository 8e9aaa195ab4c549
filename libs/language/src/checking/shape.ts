import type { z } from 'zod';
import { closestTo, didYouMean } from '../diagnostic.js';
import { CONTROL_KEYS } from '../format/governance.js';
import { normalKey, OTHER_BRANCH, unescapeKey } from '../format/vocabulary.js';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import type { DocumentPath } from '../model/concept.js';
import { textFault } from '../reading/decode.js';
import { MAX_DEPTH, TOO_DEEP } from '../reading/yaml-value.js';
import { memberAt, type Repair, repaired } from './repair.js';
import type { Fault } from './site.js';

export interface Shaped<Definition> {
  /** After a fault this is a repaired likeness, good only for finding further faults; or else absent. */
  readonly definition?: Definition;
  readonly faults: readonly Fault[];
}

type ShapeFault = Fault & Repair;

const REPAIR_PASSES = 4;
const NOUNS = new Map(
  Object.entries({ string: 'text', boolean: 'true or false', array: 'a list', object: 'a map', record: 'a map' }),
);

/** Holds a document's body against the format. */
export function checkShape<Definition>(schema: z.ZodType<Definition>, body: JsonObject): Shaped<Definition> {
  const unstorable = findUnstorable(body, []);
  if (unstorable) return { faults: [unstorable] };
  let likeness = body;
  let first: readonly Fault[] | undefined;
  for (let pass = 0; pass < REPAIR_PASSES; pass += 1) {
    const result = schema.safeParse(likeness);
    if (result.success) return { definition: result.data, faults: first ?? [] };
    const faults = withoutEchoes(result.error.issues.flatMap((issue) => explain(issue, [], likeness)));
    first ??= faults;
    likeness = repaired(likeness, faults);
  }
  return { faults: first ?? [] };
}

/** Drafts that came as JSON over the wire have not passed through a reader. */
function findUnstorable(value: Json | undefined, path: DocumentPath): Fault | undefined {
  const refuse = (code: string, message: string): Fault => ({ severity: 'error', code, message, path });
  const bad = typeof value === 'string' ? textFault(value) : undefined;
  if (bad) return refuse('BAD_CHARACTER', bad.message);
  if (typeof value === 'number' && !Number.isFinite(value)) return refuse('INEXACT_NUMBER', 'A number is too large.');
  if (typeof value !== 'object' || value === null) return undefined;
  if (path.length >= MAX_DEPTH) return refuse('TOO_DEEP', TOO_DEEP);
  for (const [key, member] of isJsonArray(value) ? value.entries() : Object.entries(value)) {
    const fault = findUnstorable(key, path) ?? findUnstorable(member, [...path, key]);
    if (fault) return fault;
  }
  return undefined;
}

function explain(issue: z.core.$ZodIssue, base: DocumentPath, body: JsonObject): ShapeFault[] {
  const path = [...base, ...issue.path.map((step) => (typeof step === 'number' ? step : unescapeKey(String(step))))];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => unknownKey(unescapeKey(key), issue.message.split(' '), path, body));
  }
  const isOther = ({ message, path: inner }: z.core.$ZodIssue): boolean => message === OTHER_BRANCH && !inner.length;
  if (issue.code === 'invalid_union' && issue.errors.some((branch) => branch.some(isOther))) {
    return issue.errors.flat().flatMap((inner) => (isOther(inner) ? [] : explain(inner, path, body)));
  }

  const value = memberAt(body, path);
  const subject = `"${String(path.findLast((step) => typeof step === 'string'))}"`;
  const fault = { severity: 'error', path } as const;
  if (value === undefined) return [{ ...fault, code: 'MISSING_KEY', message: `The key ${subject} is missing.` }];
  if (issue.code === 'invalid_value' && typeof value === 'string') {
    const words = issue.values.map(String);
    const suggestion = didYouMean(value, words) ?? `Use one of: ${issue.message}.`;
    const message = `Unknown ${path.at(-2) === 'fields' ? 'type' : subject.slice(1, -1)} "${value}".`;
    return [{ ...fault, code: 'BAD_VALUE', message, suggestion, replaceWith: closestTo(value, words) }];
  }
  const message = `${typeof path.at(-1) === 'number' ? 'Each item of ' : ''}${subject} must be ${wanted(issue)}, not ${found(value)}.`;
  const suggestion = value === null ? 'Give it a value, or indent what belongs under it.' : undefined;
  return [{ ...fault, code: 'BAD_VALUE', message, suggestion }];
}

function wanted(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_value') return `one of ${issue.message}`;
  const isStock = issue.code === 'invalid_type' && issue.message.startsWith('Invalid');
  return isStock ? (NOUNS.get(issue.expected) ?? issue.expected) : issue.message;
}

function found(value: Json): string {
  if (value === null) return 'empty';
  if (isJsonArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  return isJsonObject(value) ? 'a map' : JSON.stringify(value).slice(0, 60);
}

function unknownKey(key: string, known: readonly string[], parent: DocumentPath, body: JsonObject): ShapeFault {
  const fault = { severity: 'error', path: [...parent, key], within: 'key', length: key.length } as const;
  const isControl = parent.length === 2 && parent[0] === 'fields' && CONTROL_KEYS.includes(key);
  const likely = isControl ? undefined : closestTo(key, known);
  if (likely !== undefined && normalKey(likely) === normalKey(key)) {
    return {
      ...fault,
      code: 'DUPLICATE_KEY',
      message: `"${key}" repeats "${likely}".`,
      suggestion: 'Keep one of them.',
    };
  }
  let suggestion = didYouMean(key, known) ?? `Check its indentation. The keys here are: ${known.join(', ')}.`;
  if (isControl) suggestion = `Controls stand under governance.fields.${String(parent[1])}.`;
  const renameTo = likely !== undefined && memberAt(body, [...parent, likely]) === undefined ? likely : undefined;
  return { ...fault, code: 'UNKNOWN_KEY', message: `Unknown key "${key}".`, suggestion, renameTo };
}

/** A misspelt key is one fault, not also a missing one. */
function withoutEchoes(faults: readonly ShapeFault[]): ShapeFault[] {
  const meant = new Set(faults.map(({ path, renameTo }) => JSON.stringify([...path.slice(0, -1), renameTo])));
  return faults.filter(({ code, path }) => code !== 'MISSING_KEY' || !meant.has(JSON.stringify(path)));
}
