import type { Received } from '#client';
import { routes, type Replay } from '#contracts';
import { useAnswer, type Answer } from '../api/use-answer.js';
import { useMay } from '../session/principal.js';
import type { Draft } from './draft.js';

type ReplayAnswer = Received<typeof routes.getReplay>;

export const isRunning = ({ status }: Replay): boolean => status === 'pending' || status === 'processing';

const refreshInterval = (latest?: ReplayAnswer): number => (!latest || isRunning(latest.attributes) ? 400 : 0);

/** The draft's last replay, followed until it ends. */
export function useReplay({ replay }: Draft): Answer<ReplayAnswer> {
  const may = useMay(routes.getReplay);
  return useAnswer(routes.getReplay, may && replay ? { params: { id: replay.id } } : null, { refreshInterval });
}

export function isOutdated(replay: Replay, draft: Draft): boolean {
  return draft.replay?.content !== draft.content || replay.semanticVersion < draft.version;
}
