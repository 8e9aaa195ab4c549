import type { JWTVerifyGetKey } from 'jose';
import { SettingsError, type Settings } from '#skeleton/runtime';
import type { ClaimRules } from './claims.js';
import { KeySet, type KeySetOptions } from './key-set.js';

const PUBLIC_KEY_ALGORITHMS = [
  ...['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`)),
  ...['EdDSA', 'Ed25519'],
];

/** Someone whose tokens are accepted. Only the shared secret may go without `iss` and audiences. */
export interface Issuer extends ClaimRules {
  readonly iss: string | undefined;
  readonly audiences: readonly string[] | undefined;
  readonly algorithms: string[];
  readonly keyFor: JWTVerifyGetKey;
}

export function issuersOf(settings: Settings, options: Omit<KeySetOptions, 'graceSeconds'>): Issuer[] {
  const { BYLAW_JWT_SECRET: secret, BYLAW_JWKS_URL: jwksUrl, BYLAW_JWT_AUDIENCE: audience } = settings;
  if (!secret && !jwksUrl) throw new SettingsError('Set BYLAW_JWT_SECRET or BYLAW_JWKS_URL: there is no default key.');
  const publicKeysAt = (url: string): Pick<Issuer, 'algorithms' | 'keyFor'> => ({
    algorithms: PUBLIC_KEY_ALGORITHMS,
    keyFor: new KeySet(new URL(url), { ...options, graceSeconds: settings.BYLAW_JWKS_GRACE }).keyFor,
  });

  const extra = Object.entries(settings.BYLAW_EXTRA_ISSUERS ?? {}).map(([name, given]): Issuer => ({
    ...publicKeysAt(given.jwksUrl),
    iss: given.issuer,
    audiences: itemsOf(given.audience),
    subjectClaim: given.subjectClaim,
    rolesClaims: itemsOf(given.rolesClaim),
    roleMap: new Map(Object.entries(given.roleMap)),
    roleMapOnly: given.roleMapOnly,
    idPrefix: `${name}:`,
    reservedPrefixes: [],
  }));
  const main = {
    iss: settings.BYLAW_JWT_ISSUER,
    audiences: audience === undefined ? undefined : itemsOf(audience),
    subjectClaim: settings.BYLAW_JWT_SUBJECT_CLAIM,
    rolesClaims: itemsOf(settings.BYLAW_JWT_ROLES_CLAIM),
    roleMap: new Map(Object.entries(settings.BYLAW_ROLE_MAP ?? {})),
    idPrefix: '',
    reservedPrefixes: extra.map(({ idPrefix }) => idPrefix),
  };
  return [
    // Whoever holds the secret is the operator, and `bylaw token --roles` names roles, not groups.
    ...(secret ? [{ ...main, roleMapOnly: false, algorithms: ['HS256'], keyFor: () => Buffer.from(secret) }] : []),
    ...(jwksUrl ? [{ ...main, roleMapOnly: settings.BYLAW_ROLE_MAP_ONLY, ...publicKeysAt(jwksUrl) }] : []),
    ...extra,
  ];
}

export function itemsOf(list: string): string[] {
  return list.split(',').flatMap((item) => item.trim() || []);
}
