import { isAbsolute, join } from 'node:path';
import { routes, type BylawClient } from '#client';
import { LIMITS } from '#contracts';
import { counted, loadModel, toDocuments, toYaml } from '#language';
import { CommandError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { writeOutput } from '../shared/model-files.js';
import { print, printDocument, printJson, respond, someOf, table } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';
import { hasConcealedValues } from './changes.js';

export interface ExportFlags extends ServerFlags {
  readonly at?: number;
  readonly out?: string;
  /** A folder. */
  readonly tests?: string;
}

export interface VersionsFlags extends ServerFlags {
  readonly limit: number;
  readonly changed?: string;
  readonly author?: string;
}

export async function exportModel(flags: ExportFlags): Promise<void> {
  const { at, out, json, tests } = flags;
  if (tests !== undefined) await withServer(flags, (client) => exportTests(client, tests));
  const { semanticVersion, concepts } = await withServer(flags, async (client) =>
    at === undefined
      ? client.call(routes.queryConcepts)
      : (await client.call(routes.getVersion, { params: { version: at } })).attributes,
  );
  const model = loadModel(concepts);
  const concealed = concepts.map(({ name }) => name).filter((name) => hasConcealedValues(model, name));
  if (concealed.length > 0) {
    const kept = 'Publishing this export to the same server keeps the values that are stored there.';
    print([`bylaw: This token may not see some values of ${someOf(concealed)}. ${kept}`], process.stderr);
  }
  const documents = concepts.flatMap(toDocuments);
  const yaml = (): string => `# Version ${semanticVersion} of the model.\n${toYaml(documents)}`;
  if (out === undefined) {
    if (json) printJson(documents);
    else printDocument(yaml());
    return;
  }
  await writeOutput(out, /\.json$/i.test(out) ? `${JSON.stringify(documents, null, 2)}\n` : yaml());
  respond(flags, { file: out, semanticVersion, concepts: concepts.length }, () => [
    `Wrote version ${semanticVersion} to ${out}: ${counted(concepts.length, 'concept')}.`,
  ]);
}

async function exportTests(client: BylawClient, folder: string): Promise<void> {
  for (let page = 1; ; page++) {
    const { items } = await client.call(routes.listTests, { query: { page, limit: LIMITS.pageSize } });
    for (const { path, content } of items.map(({ attributes }) => attributes)) {
      if (isAbsolute(path) || path.split(/[/\\]/).includes('..')) {
        throw new CommandError(`The stored test "${path}" would be written outside ${folder}.`, { code: 'BAD_PATH' });
      }
      await writeOutput(join(folder, path), content);
    }
    if (items.length < LIMITS.pageSize) return;
  }
}

export async function listVersions(flags: VersionsFlags): Promise<void> {
  const filters = { 'filter[changed]': flags.changed, 'filter[author]': flags.author };
  const found = await withServer(flags, async (client) => {
    const limit = Math.min(flags.limit, LIMITS.pageSize);
    const versions = [];
    for (let page = 1; ; page++) {
      const { items, total } = await client.call(routes.listVersions, { query: { ...filters, page, limit } });
      versions.push(...items.map(({ attributes }) => attributes));
      if (items.length < limit || versions.length >= flags.limit)
        return { versions: versions.slice(0, flags.limit), total };
    }
  });
  respond(flags, found, ({ versions, total }) => [
    ...table(
      ['Version', 'Created', 'Author', 'Changed', 'Reason'],
      versions.map(
        ({ semanticVersion, createdAt, author, changedConcepts, changedPolicies, restoredFrom, ...more }) => [
          String(semanticVersion),
          createdAt.replace(/\.\d+/, ''),
          author ?? '',
          `${restoredFrom === null ? '' : `(restores ${restoredFrom}) `}${someOf([...changedConcepts, ...changedPolicies, ...more.changedTests])}`,
          `${more.emergency ? '(emergency) ' : ''}${more.reason ?? ''}`,
        ],
      ),
    ),
    ...(total > versions.length ? [`${versions.length} of ${total}. --limit shows more.`] : []),
  ]);
}
