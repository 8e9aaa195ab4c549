import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Principal } from '#contracts';
import type { Settings } from '#skeleton/runtime';
import { CommandError } from './failure.js';

const KEY_BYTES = 32;

export const ADMIN: Principal = { id: 'admin', roles: ['bylaw:admin'] };

export const keyFileOf = (settings: Settings): string => resolve(settings.BYLAW_DATA_DIR, 'token.key');

async function readKey(file: string): Promise<string> {
  const key = (await readFile(file, 'utf8')).trim();
  if (key.length >= KEY_BYTES) return key;
  throw new CommandError(`The key in ${file} is shorter than ${KEY_BYTES} bytes. Delete the file to get a new key.`);
}

export async function readOrCreateKey(file: string): Promise<string> {
  if (existsSync(file)) return readKey(file);
  await mkdir(resolve(file, '..'), { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomBytes(6).toString('hex')}`;
  try {
    await writeFile(draft, `${randomBytes(KEY_BYTES).toString('hex')}\n`, { mode: 0o600, flush: true });
    // A link never replaces a file, so servers that start together end up with one key.
    await link(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    await rm(draft, { force: true });
  }
  return readKey(file);
}

/** It makes no key: a token from a new key, in the wrong folder, would look right and be refused. */
export async function existingKey(settings: Settings): Promise<string> {
  if (settings.BYLAW_JWT_SECRET !== undefined) return settings.BYLAW_JWT_SECRET;
  if (settings.BYLAW_JWKS_URL !== undefined) {
    throw new CommandError('With BYLAW_JWKS_URL and no BYLAW_JWT_SECRET, tokens come from the identity provider.');
  }
  const file = keyFileOf(settings);
  if (existsSync(file)) return readKey(file);
  throw new CommandError(
    `There is no key at ${file}. Run "bylaw serve" once, name its folder with --data-dir, or set BYLAW_JWT_SECRET.`,
  );
}

/** A token that a server with this key and these settings accepts. */
export async function sign(key: string, settings: Settings, who: Principal, lifeSeconds: number): Promise<string> {
  const { issueToken } = await import('#skeleton/http/tokens');
  const { BYLAW_JWT_ISSUER: issuer, BYLAW_JWT_AUDIENCE: audience, BYLAW_JWT_ROLES_CLAIM: rolesClaim } = settings;
  return issueToken(key, who, lifeSeconds, {
    issuer,
    audience,
    rolesClaim,
    subjectClaim: settings.BYLAW_JWT_SUBJECT_CLAIM,
  });
}
