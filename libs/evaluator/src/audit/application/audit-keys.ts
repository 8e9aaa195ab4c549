import { Inject, Injectable } from '@nestjs/common';
import { auditCheckpointSchema } from '#contracts';
import { SETTINGS, SettingsError, type Settings } from '#skeleton/runtime';
import { isSigned, SigningKey } from '../domain/signing.js';

/** The keys come from the settings alone, so that whoever can write to the database has no say in them. */
@Injectable()
export class AuditKeys {
  readonly current: SigningKey;
  readonly earlier: readonly string[];

  constructor(@Inject(SETTINGS) settings: Settings) {
    // Replicas share these secrets already, so they agree on a key without a setting of its own.
    const secret = settings.BYLAW_AUDIT_KEY ?? settings.BYLAW_SERVICE_SECRET ?? settings.BYLAW_JWT_SECRET;
    if (secret === undefined) throw new SettingsError('The evaluator needs BYLAW_AUDIT_KEY.');
    this.current = new SigningKey(secret);
    this.earlier = [...new Set(settings.BYLAW_AUDIT_TRUSTED_KEYS)].filter((key) => key !== this.current.publicKey);
  }

  haveSigned(stored: unknown): boolean {
    const checkpoint = auditCheckpointSchema.safeParse(stored).data;
    if (!checkpoint) return false;
    return [this.current.publicKey, ...this.earlier].includes(checkpoint.key) && isSigned('checkpoint', checkpoint);
  }
}
