import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { messageOf } from '#skeleton/runtime';
import type { ConnectionParameters, Server } from './database-url.js';

/** Whether to use TLS, for each attempt that libpq would make on this server. */
export function tlsAttempts({ sslmode }: ConnectionParameters, { address }: Server): boolean[] {
  if (sslmode === 'disable' || address.startsWith('/')) return [false];
  if (sslmode === 'allow') return [false, true];
  return sslmode === 'prefer' ? [true, false] : [true];
}

/** The files are read for each connection, so a renewed certificate needs no restart. */
export async function tlsOptions(parameters: ConnectionParameters, { host }: Server): Promise<ConnectionOptions> {
  const { sslmode, sslrootcert } = parameters;
  const [ca, crl, cert, key] = await Promise.all([
    sslrootcert === 'system' ? undefined : read(parameters, 'sslrootcert', 'root.crt'),
    read(parameters, 'sslcrl', 'root.crl'),
    read(parameters, 'sslcert', 'postgresql.crt'),
    read(parameters, 'sslkey', 'postgresql.key'),
  ]);
  // Anyone can get a certificate from a public authority, so without a CA of one's own only the name proves anything.
  const checksName = sslmode === 'verify-full' || ca === undefined;
  return {
    ca,
    crl,
    cert,
    key,
    passphrase: parameters.sslpassword,
    minVersion: parameters.ssl_min_protocol_version,
    rejectUnauthorized: ca !== undefined || sslmode.startsWith('verify'),
    checkServerIdentity: (_, certificate) => (checksName ? checkServerIdentity(host, certificate) : undefined),
  };
}

async function read(
  parameters: ConnectionParameters,
  name: 'sslrootcert' | 'sslcrl' | 'sslcert' | 'sslkey',
  usualFile: string,
): Promise<Buffer | undefined> {
  const path = parameters[name];
  try {
    return await readFile(path ?? join(homedir(), '.postgresql', usualFile));
  } catch (cause) {
    if (path === undefined) return undefined;
    throw new Error(`${name} cannot be read: ${messageOf(cause)}`, { cause });
  }
}
