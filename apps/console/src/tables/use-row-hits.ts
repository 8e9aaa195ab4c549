import { routes, type ResultOf } from '#contracts';
import { useAnswer, type Answer } from '../api/use-answer.js';
import { useHasAccess } from '../session/principal.js';

/** It asks the log's decisions again, so it is not refreshed by itself. */
export function useRowHits(name: string | undefined): Answer<ResultOf<typeof routes.countRowHits>> {
  const mayAsk = useHasAccess(routes.countRowHits) && name !== undefined;
  const options = { revalidateOnFocus: false, refreshInterval: 0 };
  return useAnswer(routes.countRowHits, mayAsk ? { params: { name } } : null, options);
}
