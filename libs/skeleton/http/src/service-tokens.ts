import { errors, jwtVerify, SignJWT } from 'jose';
import { Refusal, type Principal } from '#contracts';
import type { Clock, Settings } from '#skeleton/runtime';

/** Whom one context calls another as. */
export const BYLAW_ITSELF: Principal = { id: 'bylaw', roles: ['bylaw:admin'] };

const SCHEME = 'Service ';
const AUDIENCE = 'urn:bylaw:services';
const LIFE_SECONDS = 60;
const CLOCK_SKEW_SECONDS = 30;

export function isServiceToken(authorization: string | undefined): authorization is string {
  return authorization?.startsWith(SCHEME) ?? false;
}

/** How services prove themselves to each other. The scheme, key and audience are their own: no user's token fits. */
export class ServiceTokens {
  private readonly key: Uint8Array | undefined;

  constructor(
    private readonly service: string,
    { BYLAW_SERVICE_SECRET: secret }: Pick<Settings, 'BYLAW_SERVICE_SECRET'>,
    private readonly clock: Clock,
  ) {
    this.key = secret === undefined ? undefined : Buffer.from(secret);
  }

  /** The value of an `Authorization` header. */
  async issue(): Promise<string> {
    const now = Math.floor(this.clock.now().getTime() / 1000);
    const token = new SignJWT({ sub: this.service, aud: AUDIENCE, iat: now, exp: now + LIFE_SECONDS });
    return SCHEME + (await token.setProtectedHeader({ alg: 'HS256' }).sign(this.requiredKey()));
  }

  async verify(authorization: string): Promise<Principal> {
    try {
      await jwtVerify(authorization.slice(SCHEME.length), this.requiredKey(), {
        algorithms: ['HS256'],
        audience: AUDIENCE,
        maxTokenAge: LIFE_SECONDS,
        clockTolerance: CLOCK_SKEW_SECONDS,
        currentDate: this.clock.now(),
      });
      return BYLAW_ITSELF;
    } catch (error) {
      if (!(error instanceof errors.JOSEError)) throw error;
      throw new Refusal('UNAUTHENTICATED', `The service token is refused: ${error.message}.`);
    }
  }

  private requiredKey(): Uint8Array {
    if (this.key) return this.key;
    throw new Refusal('UNAVAILABLE', 'Services cannot call each other without BYLAW_SERVICE_SECRET.');
  }
}
