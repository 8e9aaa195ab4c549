import useSWR from 'swr';
import { routes, type Preview } from '#contracts';
import { api } from '../api/client.js';
import { useDebounced } from '../ui/use-debounced.js';
import { filesOf, type Draft } from './draft.js';

export interface Check {
  /** The latest answer, which may be about a slightly older text. */
  readonly last?: Preview & Pick<Draft, 'content' | 'version'>;
  /** The answer about the text as it is now. */
  readonly current?: Preview;
  readonly error: unknown;
  readonly retry: () => unknown;
}

/** What the server says of a draft, asked again after each pause in typing. */
export function useCheck(draft: Draft): Check {
  const { path, version } = draft;
  const content = useDebounced(draft.content);
  const { data, error, mutate } = useSWR<Check['last'], unknown>(
    ['check', path, content, version],
    async () => {
      const body = { files: filesOf({ path, content }) };
      const { attributes } = await api.call(routes.previewChange, { body, query: { dryRun: true } });
      return { ...attributes, content, version };
    },
    { keepPreviousData: true, refreshInterval: 15_000 },
  );
  const isCurrent = data?.content === draft.content && data.version === version;
  return { last: data, current: isCurrent ? data : undefined, error, retry: mutate };
}
