import type { User, UserManager } from 'oidc-client-ts';
import { BylawClient } from '#client';
import { routes } from '#contracts';
import { session } from './session.js';

export const CONSOLE_URL = new URL('.', location.href).href;

interface Provider {
  readonly users: UserManager;
  readonly tokenOf: (user: User) => string | undefined;
}

async function connect(stored?: string): Promise<Provider> {
  const [{ provider }, { InMemoryWebStorage, User, UserManager, WebStorageStateStore }] = await Promise.all([
    new BylawClient({ url: CONSOLE_URL }).call(routes.signInOptions),
    import('oidc-client-ts'),
  ]);
  if (!provider) throw new Error('This server has no identity provider for the console.');
  const users = new UserManager({
    authority: provider.issuer,
    client_id: provider.clientId,
    scope: provider.scope,
    extraQueryParams: provider.parameters,
    redirect_uri: CONSOLE_URL,
    stateStore: new WebStorageStateStore({ store: sessionStorage }),
    // Tokens are kept with the session alone, so that they are gone the moment that it ends.
    userStore: new WebStorageStateStore({ store: new InMemoryWebStorage() }),
    // A token is renewed when the server refuses it, so a browser's wrong clock does no harm.
    automaticSilentRenew: false,
    requestTimeoutInSeconds: 15,
  });
  if (stored !== undefined) await users.storeUser(User.fromStorageString(stored));
  return { users, tokenOf: (user) => (provider.token === 'id' ? user.id_token : user.access_token) };
}

/** Leaves for the provider's page. The address that the person wanted waits in this tab. */
export async function startSignIn(): Promise<void> {
  if (!isSecureContext) throw new Error('Signing in needs an address that starts with https://.');
  const { users } = await connect();
  await users.metadataService.getMetadata().catch((cause: unknown) => {
    throw new Error("Your company's sign-in service cannot be reached. Try again in a moment.", { cause });
  });
  const prompt = session.get()?.signedOut ? 'login' : undefined;
  await users.signinRedirect({ state: location.hash, nonce: crypto.randomUUID(), prompt });
}

/** Where the provider has sent the browser back: trades its code for a token, and takes the code out of the address. */
export async function finishSignIn(accept: (token: string) => Promise<unknown>): Promise<void> {
  const { href, pathname, searchParams } = new URL(location.href);
  if (!searchParams.has('state')) return;
  history.replaceState(null, '', pathname);
  try {
    const { users, tokenOf } = await connect();
    const user = await users.signinRedirectCallback(href);
    if (typeof user.state === 'string' && user.state.startsWith('#/')) history.replaceState(null, '', user.state);
    const token = tokenOf(user) ?? '';
    await accept(token);
    session.set({
      token,
      provider: { id: crypto.randomUUID(), name: user.profile.name, user: user.toStorageString() },
    });
  } catch (error) {
    const endedBecause = `You were not signed in. ${error instanceof Error ? error.message : ''}`;
    if (session.get()?.token === undefined) session.set({ endedBecause, signedOut: true });
  }
}

let renewal: Promise<void> | undefined;

/** Calls that are refused together share one renewal, since a refresh token may work only once. */
export function renewToken(): Promise<void> {
  return (renewal ??= renew().finally(() => (renewal = undefined)));
}

async function renew(): Promise<void> {
  const { provider } = session.get() ?? {};
  if (!provider) return;
  const { users, tokenOf } = await connect(provider.user);
  if (!(await users.getUser())?.refresh_token) return;
  const user = await users.signinSilent();
  if (user && session.get()?.provider?.id === provider.id)
    session.set({ token: tokenOf(user), provider: { ...provider, user: user.toStorageString() } });
}

export async function signOut(): Promise<void> {
  const { provider } = session.get() ?? {};
  session.set({ signedOut: true });
  if (!provider) return;
  // Not every provider can revoke.
  await connect(provider.user)
    .then(({ users }) => users.revokeTokens(['refresh_token']))
    .catch(() => undefined);
}
