import type { FastifyReply, FastifyRequest } from 'fastify';
import { holds, Refusal, type Principal, type Route } from '#contracts';
import type { Clock } from '#skeleton/runtime';
import type { RateLimiter } from './rate-limiter.js';
import type { TokenVerifier } from './tokens.js';

export const ANONYMOUS: Principal = { id: 'anonymous', roles: [] };

/** Decides whether a request is heard at all. It runs before the body is read. */
export class Admission {
  constructor(
    private readonly tokens: TokenVerifier,
    private readonly clock: Clock,
    private readonly limiter?: RateLimiter,
  ) {}

  async admit({ access }: Pick<Route, 'access'>, request: FastifyRequest, reply: FastifyReply): Promise<Principal> {
    if (access === 'open') return ANONYMOUS;
    if (access === 'peer') throw new Refusal('FORBIDDEN', "This route is for Bylaw's own services.");
    const { authorization } = request.headers;
    const principal = this.tokens.recall(authorization) ?? (await this.tokens.verify(authorization));
    this.charge(principal, reply);
    if (access !== 'token' && !access.some((role) => holds(principal, role))) {
      throw new Refusal('FORBIDDEN', `This needs the role ${access.join(' or ')}.`);
    }
    return principal;
  }

  private charge(principal: Principal, reply: FastifyReply): void {
    if (!this.limiter) return;
    const { limit, remaining, resetAt, retryAfter } = this.limiter.take(principal.id, this.clock.now().getTime());
    reply.header('x-ratelimit-limit', limit).header('x-ratelimit-remaining', remaining);
    reply.header('x-ratelimit-reset', resetAt);
    if (retryAfter !== undefined) throw new Refusal('RATE_LIMITED', 'Too many requests', { retryAfter });
  }
}
