import { createRemoteJWKSet, errors, jwtVerify, SignJWT, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { LRUCache } from 'lru-cache';
import { LIMITS, Refusal, type Principal } from '#contracts';
import { isJsonObject, ownValue } from '#language';
import { SettingsError, type Clock, type Settings } from '#skeleton/runtime';
import { isStorable } from './json-body.js';

const PUBLIC_KEY_ALGORITHMS = ['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`));
/** A verified token is trusted again without a check for this long at most, so a withdrawn key takes effect. */
const LONGEST_TRUST_MS = 60_000;

export interface TokenClaims {
  readonly issuer?: string | undefined;
  readonly audience?: string | undefined;
  readonly rolesClaim?: string;
}

export function issueToken(
  secret: string,
  { id, roles }: Principal,
  lifeSeconds: number,
  { issuer, audience, rolesClaim = 'roles' }: TokenClaims = {},
): Promise<string> {
  return new SignJWT({ sub: id, [rolesClaim]: roles, iss: issuer, aud: audience })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(`${lifeSeconds}s`)
    .sign(Buffer.from(secret));
}

export class TokenVerifier {
  private readonly verified = new LRUCache<string, { principal: Principal; trustedUntil: number }>({ max: 10_000 });
  private readonly algorithms: string[];
  private readonly keyFor: JWTVerifyGetKey;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    const secret = settings.BYLAW_JWT_SECRET && Buffer.from(settings.BYLAW_JWT_SECRET);
    const keySet = settings.BYLAW_JWKS_URL && createRemoteJWKSet(new URL(settings.BYLAW_JWKS_URL));
    if (!secret && !keySet) throw new SettingsError('Set BYLAW_JWT_SECRET or BYLAW_JWKS_URL: there is no default key.');
    this.algorithms = [...(secret ? ['HS256'] : []), ...(keySet ? [...PUBLIC_KEY_ALGORITHMS, 'EdDSA', 'Ed25519'] : [])];
    this.keyFor = (header, token) => {
      if (header.alg === 'HS256' && secret) return secret;
      if (keySet) return keySet(header, token).catch(rethrowKeySetFault);
      throw new errors.JOSEAlgNotAllowed();
    };
  }

  /** The principal of an `Authorization` header that was verified a moment ago. */
  recall(authorization: string | undefined): Principal | undefined {
    const known = authorization === undefined ? undefined : this.verified.get(authorization);
    return known && known.trustedUntil > this.clock.now().getTime() ? known.principal : undefined;
  }

  async verify(authorization: string | undefined): Promise<Principal> {
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (authorization === undefined || token === undefined) {
      throw new Refusal('UNAUTHENTICATED', 'Send a token in the header "Authorization: Bearer <token>".');
    }
    const claims = await this.claimsOf(token);
    const principal = { id: subjectOf(claims), roles: rolesOf(claims, this.settings.BYLAW_JWT_ROLES_CLAIM) };
    const trustedUntil = Math.min((claims.exp ?? 0) * 1000, this.clock.now().getTime() + LONGEST_TRUST_MS);
    this.verified.set(authorization, { principal, trustedUntil });
    return principal;
  }

  private async claimsOf(token: string): Promise<JWTPayload> {
    try {
      const { payload } = await jwtVerify(token, this.keyFor, {
        algorithms: this.algorithms,
        requiredClaims: ['sub', 'exp'],
        issuer: this.settings.BYLAW_JWT_ISSUER,
        audience: this.settings.BYLAW_JWT_AUDIENCE,
        currentDate: this.clock.now(),
      });
      return payload;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw rejected('it has expired');
      if (error instanceof errors.JOSEError) throw rejected(error.message);
      throw error;
    }
  }
}

/** A key that the set lacks is the caller's fault. A set that cannot be fetched is not. */
function rethrowKeySetFault(error: unknown): never {
  if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys) throw error;
  throw new Refusal('UNAVAILABLE', "The identity provider's keys cannot be fetched.", { cause: error, retryAfter: 5 });
}

function subjectOf({ sub }: JWTPayload): string {
  if (isName(sub)) return sub;
  throw rejected(`"sub" must be text of 1 to ${LIMITS.nameLength} characters`);
}

function rolesOf(claims: JWTPayload, claim: string): string[] {
  // Some providers name claims by URL, so a claim of that very name comes before a dotted path.
  const roles =
    ownValue(claims, claim) ??
    claim.split('.').reduce<unknown>((value, key) => (isJsonObject(value) ? ownValue(value, key) : undefined), claims);
  if (roles === undefined) return [];
  if (Array.isArray(roles) && roles.every(isName)) return roles;
  throw rejected(`"${claim}" must be a list of role names`);
}

function isName(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value.length <= LIMITS.nameLength && isStorable(value);
}

function rejected(reason: string): Refusal {
  return new Refusal('UNAUTHENTICATED', `The token is refused: ${reason}.`);
}
