import { BylawClient } from '#client';

/** A client of a server from `withServer`, patient enough for loading data. */
export function clientOf({ url, token }) {
  return new BylawClient({ url, token, timeoutMs: 600_000, retries: 0 });
}
