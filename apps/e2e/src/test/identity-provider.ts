import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Provider from 'oidc-provider';

/** A public client, which signs people in with a code and PKCE. */
export const BROWSER_CLIENT = 'console';
const AUDIENCE = 'bylaw';
const RESOURCE = 'urn:bylaw:api';
const CLIENT_SECRET = 'a client secret';
const UNUSED_REDIRECT = 'http://127.0.0.1/callback';
const LOGIN_PAGE = '<form method="get"><label>User <input name="login"></label><button>Sign in</button></form>';

export interface ProviderOptions {
  /** The further claims of each person's tokens, by their login, which is also their `sub`. */
  readonly people?: Record<string, object>;
  /** Clients that get tokens of their own, with the scopes that each may ask for. */
  readonly machines?: Record<string, string>;
  /** Where a browser may be sent back to. */
  readonly redirectUris?: readonly string[];
}

export type IdentityProvider = Awaited<ReturnType<typeof startIdentityProvider>>;

function signingKey() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  return { ...privateKey.export({ format: 'jwk' }), kid: randomUUID() };
}

function configuration({ people = {}, machines = {}, redirectUris = [] }: ProviderOptions) {
  const scopes = Object.values(machines).join(' ');
  return {
    jwks: { keys: [signingKey()] },
    cookies: { keys: [randomUUID()] },
    clients: [
      {
        client_id: BROWSER_CLIENT,
        token_endpoint_auth_method: 'none',
        grant_types: ['authorization_code', 'refresh_token'],
        redirect_uris: [UNUSED_REDIRECT, ...redirectUris],
      },
      ...Object.keys(machines).map((id) => ({
        client_id: id,
        client_secret: CLIENT_SECRET,
        token_endpoint_auth_method: 'client_secret_post',
        grant_types: ['client_credentials'],
        response_types: [],
      })),
    ],
    features: {
      // Its own pages load a font from the internet.
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      revocation: { enabled: true },
      resourceIndicators: {
        defaultResource: () => RESOURCE,
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({ audience: AUDIENCE, scope: scopes, accessTokenFormat: 'jwt' }),
      },
    },
    ttl: Object.fromEntries(
      ['AccessToken', 'ClientCredentials', 'Grant', 'IdToken', 'Interaction', 'RefreshToken', 'Session'].map((kind) => [
        kind,
        86_400,
      ]),
    ),
    claims: { openid: ['sub'], profile: ['name'] },
    conformIdTokenClaims: false,
    issueRefreshToken: () => true,
    clientBasedCORS: () => true,
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ ...people[sub], sub }) }),
    extraTokenClaims: (_context, { accountId }) => people[accountId],
  };
}

/** Asks for a name, believes it, and grants what the client asked for. */
async function interact(provider, request, response) {
  const accountId = new URL(request.url, provider.issuer).searchParams.get('login');
  if (!accountId) return response.setHeader('content-type', 'text/html').end(LOGIN_PAGE);
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  grant.addResourceScope(RESOURCE, params.scope);
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

/** Follows the provider's redirects as a browser would, and gives the code that they end in. */
async function authorize(issuer: string, login: string, parameters: Record<string, string>): Promise<string> {
  const cookies = new Map<string, string>();
  let url = new URL(`/auth?${new URLSearchParams(parameters)}`, issuer);
  while (url.origin === issuer) {
    if (url.pathname.startsWith('/interaction/')) url.searchParams.set('login', login);
    const response = await fetch(url, { redirect: 'manual', headers: { cookie: [...cookies.values()].join('; ') } });
    const [location, page] = [response.headers.get('location'), await response.text()];
    if (!location) throw new Error(`Signing in stopped at ${url.pathname}: ${page}`);
    for (const [pair] of response.headers.getSetCookie().map((cookie) => cookie.split(';')))
      cookies.set(pair.split('=')[0], pair);
    url = new URL(location, issuer);
  }
  const code = url.searchParams.get('code');
  if (!code) throw new Error(`Signing in was refused: ${url.search}`);
  return code;
}

/** Runs oidc-provider, a real OpenID provider, on loopback. Its access tokens are JWTs for the audience `bylaw`. */
export async function startIdentityProvider(options: ProviderOptions = {}) {
  const state = { isDown: false, keyRequests: 0 };
  const server = createServer((request, response) => {
    if (request.url === '/jwks') state.keyRequests++;
    if (state.isDown) request.socket.destroy();
    else if (request.url.startsWith('/interaction/'))
      interact(provider, request, response).catch((error) => response.writeHead(500).end(String(error)));
    else provider.callback()(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  let provider = new Provider(issuer, configuration(options));

  async function redeem(parameters: Record<string, string>): Promise<string> {
    const response = await fetch(`${issuer}/token`, { method: 'POST', body: new URLSearchParams(parameters) });
    if (!response.ok) throw new Error(`The provider gave no token: ${await response.text()}`);
    return (await response.json()).access_token;
  }

  return {
    issuer,
    state,
    /** What makes Bylaw trust it. */
    settings: { BYLAW_JWKS_URL: `${issuer}/jwks`, BYLAW_JWT_ISSUER: issuer, BYLAW_JWT_AUDIENCE: AUDIENCE },
    async signIn(login: string): Promise<string> {
      const verifier = randomUUID() + randomUUID();
      const client = { client_id: BROWSER_CLIENT, redirect_uri: UNUSED_REDIRECT };
      const code = await authorize(issuer, login, {
        ...client,
        response_type: 'code',
        scope: 'openid',
        code_challenge: createHash('sha256').update(verifier).digest('base64url'),
        code_challenge_method: 'S256',
      });
      return redeem({ ...client, grant_type: 'authorization_code', code, code_verifier: verifier });
    },
    machineToken: (id: string): Promise<string> =>
      redeem({
        grant_type: 'client_credentials',
        client_id: id,
        client_secret: CLIENT_SECRET,
        scope: options.machines[id],
      }),
    /** Signs with a new key, and withdraws the old one. */
    rotateKey(): void {
      provider = new Provider(issuer, configuration(options));
    },
    stop: (): void => server.close().closeAllConnections(),
  };
}
