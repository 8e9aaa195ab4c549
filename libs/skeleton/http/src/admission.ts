import type { FastifyReply, FastifyRequest } from 'fastify';
import { holds, Refusal, type Principal, type Route } from '#contracts';
import type { Clock } from '#skeleton/runtime';
import type { RateLimiter } from './rate-limiter.js';
import { isServiceToken, type ServiceTokens } from './service-tokens.js';
import type { TokenVerifier } from './tokens.js';

export const ANONYMOUS: Principal = { id: 'anonymous', roles: [] };

export interface AdmissionOptions {
  readonly tokens: TokenVerifier;
  readonly clock: Clock;
  /** Only where clients connect. */
  readonly limiter?: RateLimiter | undefined;
  /** Only where they do not. */
  readonly services?: ServiceTokens | undefined;
}

/** Decides whether a request is heard at all. It runs before the body is read. */
export class Admission {
  constructor(private readonly options: AdmissionOptions) {}

  async admit({ access }: Pick<Route, 'access'>, request: FastifyRequest, reply: FastifyReply): Promise<Principal> {
    if (access === 'open') return ANONYMOUS;
    const { tokens, services } = this.options;
    const { authorization } = request.headers;
    if (services && isServiceToken(authorization)) return services.verify(authorization);
    if (access === 'peer') throw new Refusal('FORBIDDEN', "This route is for Bylaw's own services.");
    const principal = tokens.recall(authorization) ?? (await tokens.verify(authorization));
    this.charge(principal, reply);
    if (access !== 'token' && !access.some((role) => holds(principal, role))) {
      throw new Refusal('FORBIDDEN', `This needs the role ${access.join(' or ')}.`);
    }
    return principal;
  }

  private charge(principal: Principal, reply: FastifyReply): void {
    const { limiter, clock } = this.options;
    if (!limiter) return;
    const { limit, remaining, resetAt, retryAfter } = limiter.take(principal.id, clock.now().getTime());
    reply.header('x-ratelimit-limit', limit).header('x-ratelimit-remaining', remaining);
    reply.header('x-ratelimit-reset', resetAt);
    if (retryAfter !== undefined) throw new Refusal('RATE_LIMITED', 'Too many requests', { retryAfter });
  }
}
