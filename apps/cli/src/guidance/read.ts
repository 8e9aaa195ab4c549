import { readdir } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { idParams, noteDraftSchema, type NoteDraft } from '#contracts';
import { usageError } from '../failure.js';
import { faultsIn, textOf } from '../shared/data-files.js';
import { readBytes } from '../shared/model-files.js';

const MARKDOWN = /\.(md|markdown)$/i;
const PASSED_OVER = /(^|\/)(\.|node_modules\/)/;
const FRONT_MATTER = /^---[ \t]*\n(.*?\n)??---[ \t]*(?:\n|$)/s;
const HEADING = /^# +(.+)(?:\n|$)/;

/** Other keys belong to whatever else reads the file, but a near miss must not lose a pin. */
const frontMatterSchema = z
  .looseObject({ title: z.string().optional(), rules: z.union([z.string(), z.array(z.string())]).optional() })
  .refine(
    (keys) => !Object.keys(keys).some((key) => key !== 'rules' && /^rules?$/i.test(key)),
    'Pin a note with "rules"',
  );

/** The folder's notes, by id. One bad file refuses them all. */
export async function readNotes(folder: string, source: string): Promise<Map<string, NoteDraft>> {
  const names = await readdir(folder, { recursive: true }).catch(() => {
    throw usageError(`"${folder}" is not a folder that can be read.`);
  });
  const paths = names
    .map((name) => name.replaceAll(sep, '/'))
    .filter((path) => MARKDOWN.test(path) && !PASSED_OVER.test(path));
  if (paths.length === 0) throw usageError(`There is no Markdown file in ${folder}.`);

  const notes = new Map<string, NoteDraft>();
  const faults: string[] = [];
  for (const path of paths.sort()) {
    const [file, name] = [join(folder, path), path.replace(MARKDOWN, '')];
    const markdown = textOf(file, await readBytes(file));
    try {
      const { id } = idParams.parse({ id: `${source}/${name}`.normalize() });
      if (notes.has(id)) throw new Error(`Another file is also the note ${id}.`);
      notes.set(id, noteOf(markdown, basename(name), source));
    } catch (error) {
      faults.push(...messagesOf(error).map((message) => `${file}: ${message}`));
    }
  }
  if (faults.length > 0) throw faultsIn(folder, faults);
  return notes;
}

function noteOf(markdown: string, name: string, source: string): NoteDraft {
  const whole = markdown.replaceAll('\r\n', '\n');
  const [frontMatter = '', yaml = ''] = FRONT_MATTER.exec(whole) ?? [];
  // In the failsafe schema every value is text, as a title or the id of a rule must be.
  const { title, rules = [] } = frontMatterSchema.parse(parse(yaml, { schema: 'failsafe' }) ?? {});
  const body = whole.slice(frontMatter.length).trim();
  const [headingLine = '', heading] = (title === undefined && HEADING.exec(body)) || [];
  const text = body.slice(headingLine.length).trim();
  const pins = [...new Set([rules].flat().filter(Boolean))];
  return noteDraftSchema.parse({ title: title ?? heading?.trim() ?? name, text, rules: pins, source });
}

function messagesOf(error: unknown): string[] {
  if (error instanceof z.ZodError) return error.issues.map(({ path, message }) => [...path, message].join(': '));
  return (error instanceof Error ? error.message : String(error)).split('\n', 1);
}
