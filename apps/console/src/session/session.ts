import { z } from 'zod';
import { Stored } from './stored.js';

/** A token, or why the last one no longer serves. */
export const session = new Stored(
  'bylaw.session',
  z.object({ token: z.string().optional(), endedBecause: z.string().optional() }),
);

/** Takes the token of a sign-in link out of the address, in place, so that the tab's history does not keep it. */
export function adoptLinkToken(): void {
  const token = /^#token=([\w.-]+)$/.exec(location.hash)?.[1];
  if (token === undefined) return;
  history.replaceState(null, '', location.pathname);
  session.set({ token });
}
