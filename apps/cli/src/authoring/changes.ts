import { BylawError, routes, type BylawClient } from '#client';
import {
  diffConcepts,
  holdsStandIn,
  isError,
  isJsonObject,
  loadModel,
  planSources,
  readSources,
  type ConceptDiff,
  type Model,
  type Difference,
  type Json,
  type SourceFile,
} from '#language';
import { faultyFiles } from '../shared/diagnostics.js';
import { asText } from '../shared/model.js';
import { styled, type Line } from '../shared/output.js';

export type Change = Omit<ConceptDiff, 'differences'> & { readonly differences: readonly Difference[] };

export interface Preview {
  readonly semanticVersion: number;
  readonly changes: readonly Change[];
  /** The concepts on the server that the files do not hold, and that stay unless they are pruned. */
  readonly kept: readonly string[];
}

export const MARKS = { added: styled('green', '+'), removed: styled('red', '-'), changed: styled('yellow', '~') };

/** What publishing the files would change. It is worked out here, so that a token which may only read is enough. */
export async function preview(
  client: BylawClient,
  files: readonly SourceFile[],
  terms: { prune?: boolean; version?: number },
): Promise<Preview> {
  const { semanticVersion, concepts } = await client.call(routes.queryConcepts, { query: { version: terms.version } });
  const stored = loadModel(concepts);
  const plan = planSources(stored, files, { prune: terms.prune, keepsStandIns: true });
  if (!plan.ok) throw faultyFiles(plan.diagnostics.filter(isError), files);
  const named = new Set(readSources(files, stored.concepts).drafts.map(({ name }) => name));
  const isBlind = plan.upserted.some(
    ({ name }) => hasConcealedValues(stored, name) || hasConcealedValues(plan.model, name),
  );
  const exact = isBlind ? await changesOnServer(client, files, terms.prune) : undefined;
  return {
    semanticVersion,
    changes: exact ?? diffConcepts(concepts, [...plan.model.concepts.values()]),
    kept: terms.prune ? [] : concepts.map(({ name }) => name).filter((name) => !named.has(name)),
  };
}

export function hasConcealedValues({ concepts }: Model, name: string): boolean {
  const concept = concepts.get(name);
  const fields = concept?.type === 'Instance' ? concept.attributes.fields : undefined;
  return (
    concept !== undefined &&
    isJsonObject(fields) &&
    Object.keys(fields).some((field) => holdsStandIn(concept, field, concepts))
  );
}

/** Only the server can compare a concealed value. For a token that may not ask it, each such value seems to differ. */
async function changesOnServer(
  client: BylawClient,
  files: readonly SourceFile[],
  prune: boolean | undefined,
): Promise<readonly Change[] | undefined> {
  const input = { query: { dryRun: true }, body: { files: asText(files), prune } };
  const previewed = await client.call(routes.previewChange, input).catch((error: unknown) => {
    if (!(error instanceof BylawError && error.code === 'FORBIDDEN')) throw error;
  });
  if (previewed?.attributes.valid === false) throw faultyFiles(previewed.attributes.diagnostics.filter(isError), files);
  return previewed?.attributes.changes;
}

export async function changesBetween(
  client: BylawClient,
  from: number | undefined,
  to: number,
): Promise<readonly Change[]> {
  return (await client.call(routes.diffVersion, { params: { version: to }, query: { from } })).attributes.changes;
}

/** Of a concept that comes or goes whole, only the name. */
export function describeChanges(changes: readonly Change[]): Line[] {
  return changes.flatMap(({ name, type, change, differences }): Line[] => [
    [MARKS[change], ` ${type} `, styled('bold', name), change === 'changed' ? '' : ` (${change})`],
    ...(change === 'changed' ? differences.flatMap(describeDifference) : []),
  ]);
}

function describeDifference({ path, before, after }: Difference): Line[] {
  const side = (style: 'red' | 'green', sign: string, value: Json | undefined): Line[] =>
    value === undefined ? [] : [[styled(style, `      ${sign} ${JSON.stringify(value)}`)]];
  return [`    ${path}`, ...side('red', '-', before), ...side('green', '+', after)];
}
