import { z } from 'zod';
import { secret, url, type CrossCheck } from './kinds.js';

export const identitySettings = {
  BYLAW_JWT_SECRET: secret()
    .optional()
    .describe('The HS256 key of tokens, 32 bytes or more. With neither this nor a JWKS, `serve` generates one.'),
  BYLAW_JWKS_URL: url(/^https?$/, 'https://id.example/jwks.json')
    .optional()
    .describe("The identity provider's key set. Needs the issuer and the audience."),
  BYLAW_JWT_ISSUER: z.string().optional().describe('The `iss` that tokens must carry.'),
  BYLAW_JWT_AUDIENCE: z.string().optional().describe('The `aud` that tokens must carry.'),
  BYLAW_JWT_ROLES_CLAIM: z
    .string()
    .default('roles')
    .describe('The claim that lists roles: a name, or a path such as `realm_access.roles`.'),
  BYLAW_SERVICE_SECRET: secret()
    .optional()
    .describe("The key by which separate services know each other, 32 bytes or more. Not that of users' tokens."),
};

export function checkIdentity({ settings, needs, refuse }: CrossCheck<typeof identitySettings>): void {
  // Without both, a token that the provider made for another application would be accepted here.
  needs('BYLAW_JWKS_URL', 'BYLAW_JWT_ISSUER', 'BYLAW_JWT_AUDIENCE');
  if (settings.BYLAW_SERVICE_SECRET !== undefined && settings.BYLAW_SERVICE_SECRET === settings.BYLAW_JWT_SECRET) {
    refuse(
      'BYLAW_SERVICE_SECRET',
      'must differ from BYLAW_JWT_SECRET, or whoever signs tokens could pose as a service',
    );
  }
}
