import useSWR, { type SWRConfiguration, type SWRResponse } from 'swr';
import type { CallArguments, Received } from '#client';
import type { InputOf, Route } from '#contracts';
import { api } from './client.js';

export type Answer<Data> = Pick<SWRResponse<Data, unknown>, 'data' | 'error' | 'isLoading' | 'mutate'>;

/** The answer of a route that changes nothing, kept fresh. With `null` for its input, it is not asked. */
export function useAnswer<R extends Route>(
  route: R,
  input: InputOf<R> | null,
  options?: SWRConfiguration<Received<R>, unknown>,
): Answer<Received<R>> {
  // A key is hashed by its JSON, since SWR's own hash takes a record with the key `constructor` for a new one each time.
  const key = input === null ? null : JSON.stringify([route.path, input]);
  return useSWR<Received<R>, unknown>(key, () => api.call(route, ...([input] as CallArguments<R>)), options);
}
