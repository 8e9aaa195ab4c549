import { BylawClient } from '#client';
import { CONSOLE_URL, renewToken } from '../session/provider.js';
import { session } from '../session/session.js';

const OPTIONS = { url: CONSOLE_URL, timeoutMs: 120_000, retries: 1 };

export const clientFor = (token: string): BylawClient => new BylawClient({ ...OPTIONS, token });

/** Speaks for whoever is signed in. */
export const api = new BylawClient({ ...OPTIONS, token: () => session.get()?.token, fetch: fetchInSession });

/** A refused token is renewed once. If that does not help, the session ends. */
async function fetchInSession(...[address, init]: Parameters<typeof fetch>): Promise<Response> {
  let { token, provider } = session.get() ?? {};
  let response = await fetch(address, init);
  if (response.status === 401 && provider) {
    if (token === session.get()?.token) await renewToken().catch(() => undefined);
    const renewed = session.get();
    if (renewed?.provider?.id === provider.id && renewed.token !== token) {
      ({ token, provider } = renewed);
      const headers = new Headers(init?.headers);
      headers.set('authorization', `Bearer ${token ?? ''}`);
      response = await fetch(address, { ...init, headers });
    }
  }
  if (response.status === 401 && token !== undefined && token === session.get()?.token) {
    const what = provider ? 'Your session has ended.' : 'Your token has expired, or is no longer accepted.';
    session.set({ endedBecause: `${what} Sign in again to go on where you were.` });
  }
  return response;
}
