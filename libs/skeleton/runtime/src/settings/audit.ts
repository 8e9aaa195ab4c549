import { list, secret } from './kinds.js';

export const auditSettings = {
  BYLAW_AUDIT_KEY: secret()
    .optional()
    .describe(
      "The secret from which the audit log's signing key is derived, 32 bytes or more. Without it: " +
        '`BYLAW_SERVICE_SECRET`, then `BYLAW_JWT_SECRET`; with neither, `serve` generates one.',
    ),
  BYLAW_AUDIT_TRUSTED_KEYS: list((key) => /^[0-9a-f]{64}$/.test(key), 'that of "bylaw audit keys"')
    .optional()
    .describe('The public keys that signed the audit log earlier, with commas between.'),
};
