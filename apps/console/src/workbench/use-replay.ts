import type { Received } from '#client';
import { routes, type Replay } from '#contracts';
import { whileRunning } from '../api/jobs.js';
import { useAnswer, type Answer } from '../api/use-answer.js';
import { useHasAccess } from '../session/principal.js';
import type { Draft } from './draft.js';

/** The draft's last replay, followed until it ends. */
export function useReplay({ replay }: Draft): Answer<Received<typeof routes.getReplay>> {
  const may = useHasAccess(routes.getReplay);
  const input = may && replay ? { params: { id: replay.id } } : null;
  return useAnswer(routes.getReplay, input, { refreshInterval: whileRunning });
}

export function isOutdated(replay: Replay, draft: Draft): boolean {
  return draft.replay?.content !== draft.content || replay.semanticVersion < draft.version;
}
