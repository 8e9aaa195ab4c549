import { until, type Api, type CallOptions } from '#testing';

export function ended(api: Api, id: string) {
  return until('the replay to end', async () => {
    const replay = await api.resource('GET', `/replays/${id}`);
    return !['pending', 'processing'].includes(replay.status) && replay;
  });
}

export async function replayOf(api: Api, request: object, options?: CallOptions) {
  return ended(api, (await api.resource('POST', '/replays', request, options)).id);
}
