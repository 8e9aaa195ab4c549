import { z } from 'zod';
import { LIMITS } from '#contracts';
import { flag, list, number, secret, url, type CrossCheck } from './kinds.js';

/** It holds no colon, so the ids of one issuer cannot begin like those of another. */
const ISSUER_NAME = /^[a-z][a-z\d-]{0,31}$/;

const json = <Output>(schema: z.ZodType<Output>) =>
  z
    .string()
    .transform((text, context): unknown => {
      try {
        return JSON.parse(text);
      } catch {
        context.addIssue('must be JSON');
        return z.NEVER;
      }
    })
    .pipe(schema);

const role = z.string().min(1).max(LIMITS.nameLength);
const roles = z.union([z.array(role), role.transform((one) => [one])], { error: 'must be a role or a list of roles' });
const roleMap = z.record(z.string(), roles, { error: 'must be an object such as {"g-1": ["manager"]}' });

const isOrigin = (text: string): boolean => /^https?:\/\/([\w.-]+|\[[\da-f:]+])(:\d+)?$/i.test(text);

const extraIssuer = z.strictObject({
  issuer: z.string().min(1),
  jwksUrl: url(/^(https?|file)$/, 'https://id.example/jwks.json or file:///etc/bylaw/jwks.json'),
  audience: z.string().min(1),
  subjectClaim: z.string().min(1).default('sub'),
  // None by default: trusting an issuer to name its callers is not trusting it to make administrators.
  rolesClaim: z.string().default(''),
  roleMap: roleMap.default({}),
  roleMapOnly: z.boolean().default(false),
});

export const identitySettings = {
  BYLAW_JWT_SECRET: secret()
    .optional()
    .describe('The HS256 key of tokens, 32 bytes or more. With neither this nor a JWKS, `serve` generates one.'),
  BYLAW_JWKS_URL: url(/^https?$/, 'https://id.example/jwks.json')
    .optional()
    .describe("The identity provider's key set. Needs the issuer and the audience."),
  BYLAW_JWT_ISSUER: z.string().optional().describe('The `iss` that tokens must carry.'),
  BYLAW_JWT_AUDIENCE: z
    .string()
    .optional()
    .describe('The `aud` that tokens must carry, or several with commas between. Without `aud`, `client_id` counts.'),
  BYLAW_JWT_SUBJECT_CLAIM: z
    .string()
    .default('sub')
    .describe("The claim that holds the caller's id, such as `oid`. Applications must send the same id as `actor.id`."),
  BYLAW_JWT_ROLES_CLAIM: z
    .string()
    .default('roles')
    .describe('The claims that list roles, with commas between: names, or paths such as `realm_access.roles`.'),
  BYLAW_ROLE_MAP: json(roleMap)
    .optional()
    .describe('JSON from a value of those claims, or a subject, to the roles that it adds: `{"g-1": ["manager"]}`.'),
  BYLAW_ROLE_MAP_ONLY: flag().default(false).describe("Whether the provider's tokens get only the roles of that map."),
  BYLAW_EXTRA_ISSUERS: json(z.record(z.string(), extraIssuer))
    .optional()
    .describe('JSON that names [more issuers](identity.md#several-issuers), such as a Kubernetes cluster.'),
  BYLAW_JWKS_GRACE: number()
    .int()
    .min(0)
    .default(6 * 3600)
    .describe("Seconds for which an issuer's last good keys serve past their refresh, while it cannot be reached."),
  BYLAW_CONSOLE_CLIENT_ID: z
    .string()
    .optional()
    .describe('The public client by which [the console signs people in](identity.md#signing-in-to-the-console).'),
  BYLAW_CONSOLE_SCOPE: z
    .string()
    .default('openid profile')
    .describe('The scopes that it asks for, with spaces between.'),
  BYLAW_CONSOLE_PARAMETERS: json(z.record(z.string(), z.string()))
    .optional()
    .describe('JSON of more parameters for its sign-in request: `{"audience": "https://bylaw.example"}`.'),
  BYLAW_CONSOLE_TOKEN: z
    .enum(['access', 'id'])
    .default('access')
    .describe("Which of the provider's tokens it sends to Bylaw: `access` or `id`."),
  BYLAW_CONSOLE_ORIGINS: list(isOrigin, 'https://login.example,https://id.example:8443')
    .optional()
    .describe("Origins beside the issuer's that it may call, where the provider's token endpoint is elsewhere."),
  BYLAW_SERVICE_SECRET: secret()
    .optional()
    .describe("The key by which separate services know each other, 32 bytes or more. Not that of users' tokens."),
};

export function checkIdentity({ settings, needs, refuse }: CrossCheck<typeof identitySettings>): void {
  // Without both, a token that the provider made for another application would be accepted here.
  needs('BYLAW_JWKS_URL', 'BYLAW_JWT_ISSUER', 'BYLAW_JWT_AUDIENCE');
  needs('BYLAW_ROLE_MAP_ONLY', 'BYLAW_ROLE_MAP');
  needs('BYLAW_CONSOLE_CLIENT_ID', 'BYLAW_JWKS_URL');
  const { BYLAW_CONSOLE_CLIENT_ID: client, BYLAW_JWT_ISSUER: main } = settings;
  if (client && main && !(URL.canParse(main) && isOrigin(new URL(main).origin)))
    refuse('BYLAW_JWT_ISSUER', "must be the provider's URL, for the console to sign people in there");
  if (!settings.BYLAW_CONSOLE_SCOPE.split(' ').includes('openid')) refuse('BYLAW_CONSOLE_SCOPE', 'must include openid');
  const seen = new Set([settings.BYLAW_JWT_ISSUER]);
  for (const [name, { issuer }] of Object.entries(settings.BYLAW_EXTRA_ISSUERS ?? {})) {
    if (!ISSUER_NAME.test(name))
      refuse(
        'BYLAW_EXTRA_ISSUERS',
        `the name "${name}" must be up to 32 small letters, digits and "-", and begin with a letter`,
      );
    if (seen.has(issuer)) refuse('BYLAW_EXTRA_ISSUERS', `"${name}" repeats an issuer that is trusted already`);
    seen.add(issuer);
  }
  if (settings.BYLAW_SERVICE_SECRET !== undefined && settings.BYLAW_SERVICE_SECRET === settings.BYLAW_JWT_SECRET) {
    refuse(
      'BYLAW_SERVICE_SECRET',
      'must differ from BYLAW_JWT_SECRET, or whoever signs tokens could pose as a service',
    );
  }
}
