import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { publicKeysIn, SigningKey } from '#evaluator/audit';
import type { Settings } from '#skeleton/runtime';
import { readOrCreateKey } from '../signing.js';

type AuditKeys = Pick<Settings, 'BYLAW_AUDIT_KEY' | 'BYLAW_AUDIT_TRUSTED_KEYS'>;

const trustedKeysFileOf = (settings: Settings): string => resolve(settings.BYLAW_DATA_DIR, 'audit-keys.txt');

/** The keys of `serve`. Its data folder remembers each that it has signed with, so a new key needs no other setting. */
export async function auditKeysFor(settings: Settings): Promise<AuditKeys> {
  const secret =
    settings.BYLAW_AUDIT_KEY ??
    settings.BYLAW_SERVICE_SECRET ??
    settings.BYLAW_JWT_SECRET ??
    (await readOrCreateKey(resolve(settings.BYLAW_DATA_DIR, 'audit.key')));
  // A server that has all its keys from settings may have no folder that it can write to.
  await trust(settings, [new SigningKey(secret).publicKey]).catch(() => undefined);
  const earlier = [...(settings.BYLAW_AUDIT_TRUSTED_KEYS ?? []), ...(await trustedKeys(settings))];
  return { BYLAW_AUDIT_KEY: secret, BYLAW_AUDIT_TRUSTED_KEYS: earlier };
}

export async function trust(settings: Settings, publicKeys: readonly string[]): Promise<void> {
  const known = await trustedKeys(settings);
  const lines = publicKeys.flatMap((key) => (known.includes(key) ? [] : `${key}\n`));
  if (lines.length === 0) return;
  const file = trustedKeysFileOf(settings);
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  await appendFile(file, lines.join(''), { mode: 0o600, flush: true });
}

async function trustedKeys(settings: Settings): Promise<string[]> {
  return publicKeysIn(await readFile(trustedKeysFileOf(settings), 'utf8').catch(() => ''));
}
