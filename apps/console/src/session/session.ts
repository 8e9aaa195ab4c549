import { z } from 'zod';
import { Stored } from './stored.js';

const sessionSchema = z.object({
  token: z.string().optional(),
  /** Of a sign-in at the company's provider. `id` outlasts a renewal; `user` is what oidc-client-ts keeps. */
  provider: z.object({ id: z.string(), name: z.string().optional(), user: z.string() }).optional(),
  /** Why there is no token. */
  endedBecause: z.string().optional(),
  /** The person left on purpose, so the provider must ask who comes next. */
  signedOut: z.boolean().optional(),
});

export const session = new Stored('bylaw.session', sessionSchema);

/** Takes the token of a sign-in link out of the address, in place, so that the tab's history does not keep it. */
export function adoptLinkToken(): void {
  const token = /^#token=([\w.-]+)$/.exec(location.hash)?.[1];
  if (token === undefined) return;
  history.replaceState(null, '', location.pathname);
  session.set({ token });
}
