import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { jsonSchemaOf, modelJsonSchema, testFile } from '#language';
import { CommandError } from '../failure.js';
import { writeOutput } from '../shared/model-files.js';
import { respond, type OutputFlags } from '../shared/output.js';

export { modelJsonSchema };

const STARTERS = ['model.yaml', 'model.test.yaml'];

export function testJsonSchema(): object {
  return jsonSchemaOf(testFile, 'Bylaw tests');
}

export async function init(folder: string, flags: OutputFlags): Promise<void> {
  const taken = STARTERS.map((name) => join(folder, name)).find(existsSync);
  if (taken !== undefined) {
    const message = `${taken} exists, so nothing was written. "bylaw schema" prints the schema alone.`;
    throw new CommandError(message, { code: 'FILE_EXISTS' });
  }
  const contents = new Map<string, string>();
  for (const name of STARTERS) contents.set(name, await readFile(new URL(`starter/${name}`, import.meta.url), 'utf8'));
  contents.set('bylaw.schema.json', `${JSON.stringify(modelJsonSchema(), null, 2)}\n`);
  contents.set('bylaw-tests.schema.json', `${JSON.stringify(testJsonSchema(), null, 2)}\n`);
  for (const [name, content] of contents) await writeOutput(join(folder, name), content);

  respond(flags, { files: [...contents.keys()].map((name) => join(folder, name)) }, ({ files }) => [
    ...files.map((file) => `Wrote ${file}`),
    '',
    `Next${folder === '.' ? '' : `, in ${folder}`}: "bylaw check", "bylaw test", and with a server running, "bylaw publish".`,
  ]);
}
