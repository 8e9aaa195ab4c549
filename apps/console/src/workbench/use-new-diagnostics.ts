import useSWR from 'swr/immutable';
import { routes, type Preview } from '#contracts';
import { api } from '../api/client.js';

type Diagnostics = Preview['diagnostics'];

const keyOf = ({ code, message }: Diagnostics[number]): string => `${code} ${message}`;

/** Those of a draft's warnings that the published concepts do not have too. If that cannot be told, all of them. */
export function useNewDiagnostics({ semanticVersion: at, changes, diagnostics }: Preview): Diagnostics | undefined {
  const names = changes.filter(({ change }) => change === 'changed').map(({ name }) => name);
  const { data, isLoading } = useSWR(['published diagnostics', at, ...names], async () => {
    if (names.length === 0) return [];
    const sources = await Promise.all(
      names.map((name) => api.call(routes.getConceptSource, { params: { name }, query: { at } })),
    );
    const files = sources.map(({ attributes: { path, content } }) => ({ path, content }));
    return (
      await api.call(routes.previewChange, { body: { files }, query: { dryRun: true } })
    ).attributes.diagnostics.map(keyOf);
  });
  return isLoading ? undefined : diagnostics.filter((one) => !data?.includes(keyOf(one)));
}
