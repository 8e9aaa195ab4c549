import { existsSync } from 'node:fs';
import { routes, type BylawClient } from '#client';
import { pemOf, publicKeysIn } from '#evaluator/audit';
import { usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { textOf } from '../shared/data-files.js';
import { readBytes } from '../shared/model-files.js';
import { respond } from '../shared/output.js';
import type { ServerFlags } from '../shared/server.js';

export interface KeysFlags extends ServerFlags {
  readonly pem?: true;
}

export async function printKeys(flags: KeysFlags): Promise<void> {
  const { attributes } = await withServer(flags, (client) => client.call(routes.getAuditKeys, {}));
  respond(flags, attributes, ({ current, earlier }) =>
    [current, ...earlier].flatMap((key) => (flags.pem ? pemOf(key).trim().split('\n') : key)),
  );
}

export async function keysOfServer(client: BylawClient): Promise<string[]> {
  const { current, earlier } = (await client.call(routes.getAuditKeys, {})).attributes;
  return [current, ...earlier];
}

/** Each of `given` is a key, or a file of keys. */
export async function readKeys(given: readonly string[]): Promise<string[]> {
  const keys: string[] = [];
  for (const one of given) {
    const found = publicKeysIn(existsSync(one) ? textOf(one, await readBytes(one)) : one);
    if (found.length === 0)
      throw usageError(`"${one}" is no public key, nor a file of one. "bylaw audit keys" prints them.`);
    keys.push(...found);
  }
  return keys;
}
