import { BylawClient } from '#client';
import { session } from '../session/session.js';

const url = new URL('.', location.href).href;
const PATIENCE = { timeoutMs: 120_000, retries: 1 };

export const clientFor = (token: string): BylawClient => new BylawClient({ url, token, ...PATIENCE });

/** Speaks for whoever is signed in, and ends the session once the server refuses its token. */
export const api = new BylawClient({
  url,
  ...PATIENCE,
  token: () => session.get()?.token,
  fetch: async (address, init) => {
    const { token } = session.get() ?? {};
    const response = await fetch(address, init);
    if (response.status === 401 && token !== undefined && token === session.get()?.token) {
      session.set({
        endedBecause: 'Your token has expired, or is no longer accepted. Sign in again to go on where you were.',
      });
    }
    return response;
  },
});
