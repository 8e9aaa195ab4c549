import { decodeJwt, decodeProtectedHeader, errors, jwtVerify, SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { Refusal, type Principal } from '#contracts';
import { messageOf, type Clock, type Logger, type Settings } from '#skeleton/runtime';
import { principalOf, requireAudience, tokenRefused } from './tokens/claims.js';
import { issuersOf, itemsOf, type Issuer } from './tokens/issuers.js';

/** A verified token is trusted again without a check for this long at most, so a withdrawn key takes effect. */
const LONGEST_TRUST_MS = 60_000;
/** How far an issuer's clock may be ahead of ours. */
const NOT_BEFORE_TOLERANCE_SECONDS = 30;

/** Each as its setting has it. */
export interface TokenClaims {
  readonly issuer?: string | undefined;
  readonly audience?: string | undefined;
  readonly subjectClaim?: string;
  readonly rolesClaim?: string;
}

interface Verified {
  readonly principal: Principal;
  readonly trustedUntil: number;
}

export function issueToken(
  secret: string,
  { id, roles, name }: Principal,
  lifeSeconds: number,
  { issuer, audience = '', subjectClaim = 'sub', rolesClaim = '' }: TokenClaims = {},
): Promise<string> {
  const [firstRolesClaim = 'roles'] = itemsOf(rolesClaim);
  return new SignJWT({
    sub: id,
    name,
    [subjectClaim]: id,
    [firstRolesClaim]: roles,
    iss: issuer,
    aud: itemsOf(audience)[0],
  })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(`${lifeSeconds}s`)
    .sign(Buffer.from(secret));
}

export class TokenVerifier {
  private readonly verified = new LRUCache<string, Verified>({ max: 10_000 });
  private readonly issuers: readonly Issuer[];

  constructor(
    settings: Settings,
    private readonly clock: Clock,
    logger?: Logger,
  ) {
    this.issuers = issuersOf(settings, { clock, logger });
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
    const verified = await this.check(token, this.issuerOf(token));
    this.verified.set(authorization, verified);
    return verified.principal;
  }

  /** What the token says of itself only chooses whose keys must have signed it. */
  private issuerOf(token: string): Issuer {
    const { alg, iss } = unverified(token);
    const candidates = this.issuers.filter(({ algorithms }) => algorithms.includes(alg));
    if (candidates.length === 0) throw tokenRefused('no key is set up for its "alg"');
    const issuer = candidates.find((candidate) => (candidate.iss ?? iss) === iss);
    if (!issuer) throw tokenRefused('its "iss" is not a trusted issuer');
    return issuer;
  }

  private async check(token: string, issuer: Issuer): Promise<Verified> {
    const now = this.clock.now();
    const { payload } = await jwtVerify(token, issuer.keyFor, {
      algorithms: issuer.algorithms,
      issuer: issuer.iss,
      requiredClaims: ['exp'],
      clockTolerance: NOT_BEFORE_TOLERANCE_SECONDS,
      currentDate: now,
    }).catch((error: unknown) => {
      if (error instanceof errors.JWTExpired) throw tokenRefused('it has expired');
      throw error instanceof errors.JOSEError ? tokenRefused(error.message) : error;
    });
    // jose applies the tolerance to `exp` too, which would lengthen the life of every token.
    const expiresAt = (payload.exp ?? 0) * 1000;
    if (expiresAt <= now.getTime()) throw tokenRefused('it has expired');
    if (issuer.audiences) requireAudience(payload, issuer.audiences);
    const trustedUntil = Math.min(expiresAt, now.getTime() + LONGEST_TRUST_MS);
    return { principal: principalOf(payload, issuer), trustedUntil };
  }
}

function unverified(token: string): { alg: string; iss: string | undefined } {
  try {
    return { iss: decodeJwt(token).iss, alg: decodeProtectedHeader(token).alg ?? '' };
  } catch (error) {
    throw tokenRefused(`it is not a JWT (${messageOf(error)})`);
  }
}
