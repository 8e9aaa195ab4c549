import { useState } from 'react';
import useSWR from 'swr';
import { routes, type Outline, type Preview } from '#contracts';
import { api } from '../api/client.js';
import { GAP } from '../rule-form/condition.js';
import { useDebounced } from '../ui/use-debounced.js';
import { filesOf, type Draft } from './draft.js';

export interface Check {
  /** The latest answer, which may be about a slightly older text. */
  readonly last?: Preview & Pick<Draft, 'content' | 'version'>;
  /** The answer about the text as it is now. */
  readonly current?: Preview;
  /** From the last answer without an error, so that names are known while a rule is half written. */
  readonly outlines: readonly Outline[];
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
      return { ...attributes, diagnostics: explainGaps(attributes.diagnostics), content, version };
    },
    { keepPreviousData: true, refreshInterval: 15_000 },
  );
  const isCurrent = data?.content === draft.content && data.version === version;
  const [outlines, setOutlines] = useState<readonly Outline[]>([]);
  if (data?.valid && data.entities !== outlines) setOutlines(data.entities);
  return { last: data, outlines, current: isCurrent ? data : undefined, error, retry: mutate };
}

/** The rule form leaves a mark where something is not filled in, and the checker takes that for a slip. */
function explainGaps(diagnostics: Preview['diagnostics']): Preview['diagnostics'] {
  return diagnostics.map((one) =>
    one.code === 'EXPRESSION_SYNTAX' && one.message.startsWith(`The character "${GAP}"`)
      ? { ...one, message: 'A condition is not filled in yet.', suggestion: undefined }
      : one,
  );
}
