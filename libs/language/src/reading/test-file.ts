import { z } from 'zod';
import { isError, type Diagnostic, type Position } from '../diagnostic.js';
import { keyword, named, section } from '../format/vocabulary.js';
import { isJsonObject, type Json, type JsonObject } from '../json.js';
import type { SourceFile } from '../model/concept.js';
import { CHECKPOINTS, OUTCOMES } from '../program/program.js';
import { readDocuments } from './read-documents.js';
import { looksLikeModel } from './recognise.js';

const map = z.custom<JsonObject>(isJsonObject, 'a map').meta({ type: 'object' });
const texts = z.array(z.string());
const flag = z.boolean().optional();

const request = {
  entity: z.string().optional().describe('The entity that a decision is asked about.'),
  checkpoint: keyword(CHECKPOINTS, { validate: 'before_validate' }).optional().describe('By default before_commit.'),
  action: z.string().optional().describe('create, update, delete, or one that the entity declares.'),
  form: z.string().nullish(),
  recordId: z.union([z.string(), z.number()], 'text or a number').nullish(),
  record: map.nullish().describe('The record as it would be saved.'),
  previous: map.nullish().describe('The record as it is stored.'),
  context: map.nullish().describe('The facts that rules read.'),
  actor: map.nullish().describe('{id, roles}. By default someone without roles.'),
  override: map.nullish().describe('{rules, reason}.'),
  policy: z.string().optional().describe('In place of a decision: the Policy or rule to be judged by itself.'),
  data: map.nullish().describe('What that Policy or rule reads.'),
  table: z.string().optional().describe('In place of a decision: the table to be asked.'),
  inputs: map.nullish().describe('The inputs of that table, by name.'),
  relationships: z.array(map).nullish().describe('What reaches follows: a list of {from, relation, to, until}.'),
  now: z.string().nullish().describe('The instant that rules read as now. By default the present.'),
};

const finding = section({
  outcome: keyword(OUTCOMES).optional(),
  message: z.string().optional(),
  next: z.string().optional(),
  missing: texts.optional(),
  indeterminate: flag,
  overridden: flag,
  shadow: flag,
});

const expectation = section({
  outcome: keyword(['allow', 'warn', 'require_approval', 'block']).optional(),
  allowed: flag,
  valid: flag.describe('For a Policy: whether it holds.'),
  result: z.custom<Json>().optional().describe('For a table: its result. Null where that is unknown.'),
  rows: z.array(z.int()).optional().describe('For a table: the rows that make the result, from 1.'),
  rules: texts.optional().describe('All the rules that give a finding, in any order.'),
  findings: named(finding).optional().describe('What some of those findings say.'),
  patches: map.optional().describe('All the patches, at after_commit.'),
  fields: named(section({ visible: flag, editable: flag, required: flag, masked: flag })).optional(),
  record: map.optional().describe('The whole record as it is shown, at before_render.'),
  error: z.string().optional().describe('The code with which the request is refused, such as NOT_OVERRIDABLE.'),
});

const concealed = z
  .array(z.string().regex(/^(record|context)\../, 'a path such as record.iban or context.owner.salary'))
  .optional()
  .describe('Values that the case leaves out, such as record.iban. The rules that read one give no finding.');

export const testFile = section({
  defaults: section(request).optional().describe('What all the cases have in common.'),
  cases: z
    .array(section({ name: z.string(), ...request, concealed, expect: expectation }))
    .min(1, 'a list of at least one case'),
});

export type Expectation = z.output<typeof expectation>;

export interface TestCase extends Position {
  readonly name: string;
  readonly request: JsonObject;
  readonly concealed: readonly string[];
  readonly expect: Expectation;
}

const MERGED = new Set(['record', 'previous', 'context', 'actor', 'data', 'inputs']);
/** A case names one of these, and takes only the defaults that go with it. */
const SUBJECTS = ['policy', 'table', 'entity'] as const;

function goesWith(key: string, subject: (typeof SUBJECTS)[number]): boolean {
  if (key === 'now' || key === 'relationships') return subject !== 'table';
  if (key === 'policy' || key === 'data') return subject === 'policy';
  return subject === (key === 'table' || key === 'inputs' ? 'table' : 'entity');
}

/** A model that merely has such a name stays a model. */
export function isTestFile(file: SourceFile): boolean {
  return /\.test\.(ya?ml|json)$/i.test(file.path) && !looksLikeModel(file);
}

/** With every fault of every file. If there is one, the cases are only a part of them. */
export function readCases(files: readonly SourceFile[]): { cases: TestCase[]; faults: Diagnostic[] } {
  const faults: Diagnostic[] = [];
  const refuse = (position: Position, code: string, message: string): void =>
    void faults.push({ severity: 'error', code, message, ...position });
  const cases = files.flatMap((file) => {
    const { documents, diagnostics } = readDocuments(file, testFile);
    faults.push(...diagnostics.filter(isError));
    if (documents.length === 0 && !diagnostics.some(isError))
      refuse({ file: file.path, line: 1, column: 1 }, 'NO_CASES', 'The file holds no cases.');
    return documents.flatMap(({ value: { defaults = {}, cases: written }, locate }) =>
      written.map(({ name, expect, concealed = [], ...own }, index) => {
        if (saysNothing(expect))
          refuse(
            locate(['cases', index, 'expect'], 'key'),
            'NO_EXPECTATION',
            'The case expects nothing, so it cannot fail.',
          );
        return { name, expect, concealed, request: requestOf(defaults, own), ...locate(['cases', index, 'name']) };
      }),
    );
  });
  return { cases, faults };
}

function saysNothing({ findings = {}, fields = {}, ...others }: Expectation): boolean {
  return [others, findings, ...Object.values(fields)].every((said) => Object.keys(said).length === 0);
}

/** A case's maps are laid over those of the defaults, key by key. Null takes a default away. */
function requestOf(defaults: JsonObject, own: JsonObject): JsonObject {
  const subjectOf = (given: JsonObject) => SUBJECTS.find((key) => given[key] !== undefined);
  const subject = subjectOf(own) ?? subjectOf(defaults) ?? 'entity';
  const fitting = Object.entries(defaults).filter(([key]) => goesWith(key, subject));
  const merged = Object.entries({ ...Object.fromEntries(fitting), ...own }).map(
    ([key, value]): [string, Json | undefined] => {
      const base = defaults[key];
      return [key, MERGED.has(key) && isJsonObject(base) && isJsonObject(value) ? { ...base, ...value } : value];
    },
  );
  return {
    ...(subject === 'entity' && { record: {} }),
    ...Object.fromEntries(merged.filter(([, value]) => value !== null)),
  };
}
