import { realpathSync, statSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import {
  DOCUMENT_TYPES,
  fileNameOf,
  jobRequestSchema,
  OUTPUT_FORMATS,
  projectConceptsSchema,
  THEMES,
} from '#contracts';
import { CommandError, usageError } from '../failure.js';
import type { ServerFlags } from '../shared/server.js';
import { decodeText, readPlainFile, replaceFile, requireNoLinks } from './files.js';

export interface FolderFlags extends ServerFlags {
  readonly out?: string;
}

export interface ProjectFlags extends Pick<FolderFlags, 'out'> {
  readonly project?: string;
  /** False for none. */
  readonly concepts?: readonly string[] | false;
}

export interface GenerateFlags extends FolderFlags, ProjectFlags {
  readonly type?: readonly string[];
  readonly format?: readonly string[];
  readonly template?: string;
  readonly theme?: string;
  readonly sections?: string[];
  readonly examples: boolean;
  readonly diagrams: boolean;
  readonly force?: true;
  readonly watch?: true;
}

/** Stands beside the documents, and says how they were made. `check` needs no flags, and a bare `generate` repeats it. */
export const RECORD_FILE = 'bylaw-docs.json';

/** Format 2 may name concepts, and need not list documents. */
export const RECORD_FORMAT = 2;

const laterRecordSchema = z.object({ format: z.number().gt(RECORD_FORMAT) });

const recordSchema = z.object({
  project: jobRequestSchema.shape.project,
  concepts: projectConceptsSchema.optional(),
  /** The newest commit that the changelog was made from. */
  lastCommit: z.string().optional(),
  documents: z.array(jobRequestSchema.omit({ project: true })).default([]),
});

export type DocsRecord = z.output<typeof recordSchema>;
export type Wanted = DocsRecord['documents'][number];

export const fileOf = ({ type, format }: Wanted): string => fileNameOf(type, format);

export interface Folders {
  readonly root: string;
  readonly out: string;
  /** `out` as a prefix of paths in the project; undefined if it lies outside. */
  readonly inside: string | undefined;
}

export function foldersOf(dir: string, flags: Pick<FolderFlags, 'out'>): Folders {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) throw usageError(`There is no folder ${dir}.`);
  const root = realpathSync(dir);
  const out = flags.out === undefined ? join(root, 'docs', 'generated') : resolve(flags.out);
  const steps = [root, resolve(dir)]
    .map((base) => relative(base, out).split(sep).filter(Boolean))
    .find(([first]) => first !== '..');
  if (steps) requireNoLinks(root, steps);
  return { root, out, inside: steps?.map((step) => `${step}/`).join('') };
}

export function readRecord({ root, out }: Folders): DocsRecord | undefined {
  const path = join(out, RECORD_FILE);
  const bytes = readPlainFile(path);
  if (!bytes) return undefined;
  const damaged = (fault: string): Error =>
    new CommandError(`${path} is damaged: ${fault}. Mend it, or delete it and generate the documents again.`);
  const text = decodeText(bytes);
  if (text.includes('\uFFFD')) throw damaged('it is not saved as UTF-8');
  let given: unknown;
  try {
    given = JSON.parse(text);
  } catch {
    throw damaged('it is not JSON');
  }
  if (laterRecordSchema.safeParse(given).success) {
    throw new CommandError(`A later release of Bylaw wrote ${path}. Use that one.`);
  }
  const { data, error } = recordSchema.partial({ project: true }).safeParse(given);
  if (data) return { ...data, project: data.project ?? basename(root) };
  throw damaged(error.issues.map(({ path: at, message }) => [...at, message].join(': ')).join('; '));
}

/** In the earliest format that can hold it. Answers whether the file changed. */
export function writeRecord({ out }: Folders, record: DocsRecord): boolean {
  const format = record.concepts || record.documents.length === 0 ? RECORD_FORMAT : 1;
  return replaceFile(join(out, RECORD_FILE), Buffer.from(`${JSON.stringify({ format, ...record }, null, 2)}\n`));
}

/** What the flags ask for. Where they ask for nothing, what was generated last time. */
export function wantedBy(flags: GenerateFlags, { inside }: Folders, record: DocsRecord | undefined): Wanted[] {
  const { type, format, template: templateId, theme, sections, examples, diagrams } = flags;
  const isPlain = examples && diagrams && (type ?? format ?? templateId ?? theme ?? sections) === undefined;
  const rootPath = inside === undefined ? undefined : inside.replace(/[^/]+/g, '..') || './';
  if (isPlain && record?.documents.length)
    return record.documents.map((one) => ({ ...one, options: { ...one.options, rootPath } }));

  if (templateId !== undefined && type === undefined) throw usageError('Name the --type that the template is to make.');
  const options = { theme: choiceNamed('--theme', theme ?? 'light', THEMES), sections, examples, diagrams, rootPath };
  const formats = choose('--format', format ?? ['markdown'], OUTPUT_FORMATS);
  return choose('--type', type ?? ['all'], DOCUMENT_TYPES).flatMap((one) =>
    formats.map((each) => ({ type: one, format: each, templateId, options })),
  );
}

function choose<Choice extends string>(flag: string, given: readonly string[], choices: readonly Choice[]): Choice[] {
  const chosen = given.flatMap((word) => (spelling(word) === 'all' ? choices : choiceNamed(flag, word, choices)));
  return choices.filter((choice) => chosen.includes(choice));
}

function choiceNamed<Choice extends string>(flag: string, word: string, choices: readonly Choice[]): Choice {
  const found = choices.find((choice) => spelling(choice) === spelling(word));
  if (found === undefined) throw usageError(`${flag} takes ${choices.map(spelling).join(', ')}, not "${word}".`);
  return found;
}

const spelling = (word: string): string => word.toLowerCase().replace('_', '-').replace(/^md$/, 'markdown');

export function nextRecord(
  flags: ProjectFlags,
  { root }: Folders,
  wanted: readonly Wanted[],
  record?: DocsRecord,
): DocsRecord {
  const documents = new Map([...(record?.documents ?? []), ...wanted].map((one) => [fileOf(one), one]));
  return {
    project: flags.project ?? record?.project ?? basename(root),
    concepts: flags.concepts === false ? [] : (flags.concepts?.filter(Boolean) ?? record?.concepts),
    lastCommit: record?.lastCommit,
    documents: [...documents].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, one]) => one),
  };
}

/** The paths in the project that `generate` writes. They are never context. */
export function generatedPaths({ inside }: Folders, { documents }: DocsRecord): string[] {
  return inside === undefined ? [] : [RECORD_FILE, ...documents.map(fileOf)].map((file) => inside + file);
}
