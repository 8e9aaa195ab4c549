import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TokenVerifier } from '#skeleton/http/tokens';
import { readSettings } from '#skeleton/runtime';
import { runCli, scratchFolder, startBylaw, type Api } from '#testing';
import { startIdentityProvider, type IdentityProvider } from './test/identity-provider.js';

const SERVICE_ACCOUNT = 'system:serviceaccount:shop:orders';
const MINUTE_MS = 60_000;

let company: IdentityProvider;
let cluster: IdentityProvider;

beforeAll(async () => {
  company = await startIdentityProvider({
    people: {
      'pairwise-1': { oid: 'ada', groups: ['g-managers', 'bylaw:admin'] },
      'pairwise-2': { oid: 'bob', groups: 'g-managers' },
      'pairwise-3': { oid: `k8s:${SERVICE_ACCOUNT}` },
      'pairwise-4': { oid: SERVICE_ACCOUNT },
    },
    machines: { 'com.acme.erp': 'bylaw:service bylaw:auditor' },
  });
  cluster = await startIdentityProvider({
    people: { [SERVICE_ACCOUNT]: {}, ada: { roles: ['bylaw:admin'], groups: ['g-managers'] } },
  });
});
afterAll(() => [company, cluster].forEach((provider) => provider.stop()));

describe('a server that trusts a company and a cluster', () => {
  let api: Api;
  let admin: string;
  const me = (token: string) => api.resource('GET', '/me', undefined, { as: token });

  beforeAll(async () => {
    const keyFile = join(scratchFolder(), 'jwks.json');
    writeFileSync(keyFile, await (await fetch(cluster.settings.BYLAW_JWKS_URL)).text());
    const k8s = {
      issuer: cluster.issuer,
      jwksUrl: pathToFileURL(keyFile),
      audience: 'bylaw',
      roleMap: { [SERVICE_ACCOUNT]: 'bylaw:service' },
    };
    const env = {
      ...company.settings,
      BYLAW_JWT_SECRET: 's'.repeat(32),
      BYLAW_JWT_SUBJECT_CLAIM: 'oid',
      BYLAW_JWT_ROLES_CLAIM: 'groups,scope',
      BYLAW_ROLE_MAP: '{"g-managers": ["manager"]}',
      BYLAW_ROLE_MAP_ONLY: 'true',
      BYLAW_EXTRA_ISSUERS: JSON.stringify({ k8s }),
    };
    api = await startBylaw({ ...env, BYLAW_ENGINE: 'builtin', BYLAW_ANALYTICS: 'off' });
    admin = (await runCli(['token'], { env })).stdout.trim();
  });

  test('knows people by their company id, and gives them only mapped roles', async () => {
    expect(await me(await company.signIn('pairwise-1'))).toEqual({ id: 'ada', roles: ['manager'] });
    expect(await me(admin)).toEqual({ id: 'admin', roles: ['bylaw:admin'] });
  });

  test('keeps the ids and the roles of the two issuers apart', async () => {
    expect(await me(await cluster.signIn(SERVICE_ACCOUNT))).toEqual({
      id: `k8s:${SERVICE_ACCOUNT}`,
      roles: ['bylaw:service'],
    });
    expect(await me(await cluster.signIn('ada'))).toEqual({ id: 'k8s:ada', roles: [] });
    expect(await me(await company.signIn('pairwise-4'))).toEqual({ id: SERVICE_ACCOUNT, roles: [] });
    await expect(me(await company.signIn('pairwise-3'))).rejects.toThrow(/401.*belong to another issuer/);
  });

  test('does not let a person approve what an application asked for in their name', async () => {
    const rule = {
      id: 'ask',
      scope: 'action',
      trigger: 'before_commit',
      actions: ['create'],
      outcome: 'require_approval',
      approval: { roles: ['manager'] },
    };
    await api.publish({ entity: 'order', fields: { total: 'decimal' }, governance: { rules: [rule] } }, { as: admin });
    const request = { entity: 'order', record: { total: 1 }, actor: { id: 'ada', roles: ['manager'] } };
    const { approvalId } = await api.decide(request, { as: await cluster.signIn(SERVICE_ACCOUNT) });
    const vote = async (login: string) =>
      (
        await api.call(
          'POST',
          `/api/v1/approvals/${approvalId}/votes`,
          { vote: 'approve' },
          { as: await company.signIn(login) },
        )
      ).status;
    expect([await vote('pairwise-1'), await vote('pairwise-2')]).toEqual([403, 201]);
  });
});

describe("a provider's keys", () => {
  let aheadMs: number;
  let verify: (token: string) => Promise<unknown>;
  let token: string;
  const ERP = { id: 'com.acme.erp', roles: ['bylaw:service', 'bylaw:auditor'] };

  beforeEach(async () => {
    company.state.isDown = false;
    token = await company.machineToken(ERP.id);
    const started = Date.now();
    aheadMs = 0;
    const settings = readSettings({ ...company.settings, BYLAW_JWT_ROLES_CLAIM: 'scope', BYLAW_JWKS_GRACE: '3600' });
    const verifier = new TokenVerifier(settings, { now: () => new Date(started + aheadMs) });
    verify = (given) => verifier.verify(`Bearer ${given}`).catch(({ code }) => code);
    expect(await verify(token)).toEqual(ERP);
  });

  test('serve for the stated time while it is down, and again once it is back', async () => {
    company.state.isDown = true;
    aheadMs = 69 * MINUTE_MS;
    expect(await verify(token)).toEqual(ERP);
    aheadMs = 70 * MINUTE_MS;
    expect(await verify(token)).toBe('UNAVAILABLE');
    company.state.isDown = false;
    aheadMs += 5000;
    expect(await verify(token)).toEqual(ERP);
  });

  test('follow a rotation, with one request however many tokens ask', async () => {
    company.rotateKey();
    const fresh = await company.machineToken(ERP.id);
    const before = company.state.keyRequests;
    aheadMs = 5000;
    expect(await Promise.all([fresh, fresh].map(verify))).toEqual([ERP, ERP]);
    expect([await verify(token), await verify(token)]).toEqual(['UNAUTHENTICATED', 'UNAUTHENTICATED']);
    expect(company.state.keyRequests).toBe(before + 1);
  });

  test('stop serving ten minutes after they are withdrawn', async () => {
    company.rotateKey();
    aheadMs = 10 * MINUTE_MS;
    expect(await verify(token)).toBe('UNAUTHENTICATED');
  });

  test('cannot judge an unknown key while it is down', async () => {
    company.rotateKey();
    const fresh = await company.machineToken(ERP.id);
    company.state.isDown = true;
    aheadMs = 5000;
    expect([await verify(fresh), await verify(token)]).toEqual(['UNAVAILABLE', ERP]);
  });
});
