import { routes, type BylawClient } from '#client';
import {
  diffConcepts,
  isError,
  loadModel,
  planSources,
  readSources,
  type ConceptDiff,
  type Difference,
  type Json,
  type SourceFile,
} from '#language';
import { faultyFiles } from '../shared/diagnostics.js';
import { styled, type Line } from '../shared/output.js';

export type Change = Omit<ConceptDiff, 'differences'> & { readonly differences: readonly Difference[] };

export interface Preview {
  readonly semanticVersion: number;
  readonly changes: readonly Change[];
  /** The concepts on the server that the files do not hold, and that stay unless they are pruned. */
  readonly kept: readonly string[];
}

const MARKS = { added: styled('green', '+'), removed: styled('red', '-'), changed: styled('yellow', '~') };

/** What publishing the files would change. It is worked out here, so that a token which may only read is enough. */
export async function preview(
  client: BylawClient,
  files: readonly SourceFile[],
  terms: { prune?: boolean; version?: number },
): Promise<Preview> {
  const { semanticVersion, concepts } = await client.call(routes.queryConcepts, { query: { version: terms.version } });
  const stored = loadModel(concepts);
  const plan = planSources(stored, files, { prune: terms.prune });
  if (!plan.ok) throw faultyFiles(plan.diagnostics.filter(isError), files);
  const named = new Set(readSources(files, stored.concepts).drafts.map(({ name }) => name));
  return {
    semanticVersion,
    changes: diffConcepts(concepts, [...plan.model.concepts.values()]),
    kept: terms.prune ? [] : concepts.map(({ name }) => name).filter((name) => !named.has(name)),
  };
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
