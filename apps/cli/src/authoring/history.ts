import { routes } from '#client';
import { LIMITS } from '#contracts';
import { counted, toDocuments, toYaml } from '#language';
import { withServer } from '../shared/connection.js';
import { writeOutput } from '../shared/model-files.js';
import { printDocument, printJson, respond, someOf, table } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';

export interface ExportFlags extends ServerFlags {
  readonly at?: number;
  readonly out?: string;
}

export interface VersionsFlags extends ServerFlags {
  readonly limit: number;
  readonly changed?: string;
  readonly author?: string;
}

export async function exportModel(flags: ExportFlags): Promise<void> {
  const { at, out, json } = flags;
  const { semanticVersion, concepts } = await withServer(flags, async (client) =>
    at === undefined
      ? client.call(routes.queryConcepts)
      : (await client.call(routes.getVersion, { params: { version: at } })).attributes,
  );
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
      ['Version', 'Created', 'Author', 'Changed'],
      versions.map(({ semanticVersion, createdAt, author, changedConcepts, changedPolicies, restoredFrom }) => [
        String(semanticVersion),
        createdAt.replace(/\.\d+/, ''),
        author ?? '',
        `${restoredFrom === null ? '' : `(restores ${restoredFrom}) `}${someOf([...changedConcepts, ...changedPolicies])}`,
      ]),
    ),
    ...(total > versions.length ? [`${versions.length} of ${total}. --limit shows more.`] : []),
  ]);
}
