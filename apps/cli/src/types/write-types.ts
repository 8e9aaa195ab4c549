import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { loadModel, type Model } from '#language';
import { CommandError, usageError } from '../failure.js';
import { readModelFiles, writeOutput } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { printDocument, printJson, respond } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { recordTypes } from './record-types.js';

export interface TypesFlags extends ServerFlags {
  readonly out?: string;
  readonly check?: true;
}

export async function writeTypes(paths: readonly string[], flags: TypesFlags): Promise<void> {
  const { out, check } = flags;
  if (check && out === undefined) throw usageError('--check needs --out, to name the file to compare.');
  if (paths.length > 0 && flags.url !== undefined) throw usageError('Give either files or --url, not both.');
  const content = recordTypes(paths.length > 0 ? modelOf((await readModelFiles(paths)).files) : await served(flags));
  if (out === undefined) {
    if (flags.json) printJson({ content });
    else printDocument(content);
    return;
  }
  const changed = !existsSync(out) || (await readFile(out, 'utf8')).replaceAll('\r\n', '\n') !== content;
  if (changed && check) throw new CommandError(`${out} is out of date. Run this without --check.`, { code: 'STALE' });
  if (changed) await writeOutput(out, content);
  respond(flags, { file: out, changed }, () => [changed ? `Wrote ${out}.` : `${out} is up to date.`]);
}

async function served(flags: TypesFlags): Promise<Model> {
  const [{ withServer }, { routes }] = await Promise.all([import('../shared/connection.js'), import('#contracts')]);
  return loadModel((await withServer(flags, (client) => client.call(routes.queryConcepts))).concepts);
}
