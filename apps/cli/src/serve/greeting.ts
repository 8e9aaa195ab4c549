import { resolve } from 'node:path';
import type { Settings } from '#skeleton/runtime';
import { ADMIN, sign } from '../signing.js';

const HOUR_SECONDS = 3600;
const TOKEN_DAYS = 7;

/** Dangerous goods with no declaration, for a customer in good standing: one rule objects. */
export const EXAMPLE_REQUEST = {
  entity: 'shipment',
  action: 'create',
  record: { customer_id: 'C-1', cargo_type: 'DG', status: 'draft' },
  context: { customer: { name: 'Acme', credit_status: 'good' } },
};

export interface Ready {
  readonly url: string;
  readonly settings: Settings;
  readonly key: string | undefined;
  readonly generatesKey: boolean;
  readonly engine: string;
  readonly hasExamples: boolean;
}

/** What `serve` prints once it is ready. */
export async function greeting({ url, settings, key, generatesKey, engine, hasExamples }: Ready): Promise<string> {
  const admin = key && generatesKey ? await sign(key, settings, ADMIN, TOKEN_DAYS * 24 * HOUR_SECONDS) : undefined;
  const lines = [
    `Bylaw is ready at ${url}`,
    // A browser sends no fragment to any server, so the token reaches no access log.
    `  Console   ${url}/${admin ? `#token=${admin}` : ''}`,
    `  API docs  ${url}/docs`,
    `  Engine    ${engine}`,
    `  Database  ${await databaseOf(settings)}`,
  ];
  if (admin)
    lines.push('', `An administrator's token, valid for ${TOKEN_DAYS} days ("bylaw token" makes others):`, admin);
  if (hasExamples) {
    // A key that the operator gave may guard more than this server, so its token has no roles and a short life.
    const token = admin ?? (key && (await sign(key, settings, { id: 'guest', roles: [] }, HOUR_SECONDS)));
    lines.push('', 'May a dangerous-goods shipment be saved without its declaration? Ask, in another terminal:', '');
    lines.push(curlCommand(url, token ?? '$BYLAW_TOKEN'), '');
  }
  return lines.join('\n');
}

async function databaseOf({ DATABASE_URL, BYLAW_DATA_DIR }: Settings): Promise<string> {
  if (DATABASE_URL === undefined) return `embedded PostgreSQL in ${resolve(BYLAW_DATA_DIR)}`;
  // Loaded late, so that it does not delay the start of the embedded database.
  const { describeServers, parseDatabaseUrl } = await import('#skeleton/database');
  const { servers, database } = parseDatabaseUrl(DATABASE_URL);
  return `PostgreSQL at ${describeServers(servers)}/${database}`;
}

/** Node is the one tool that is sure to be there. A key that stayed the same would get the first answer for ever. */
function curlCommand(url: string, token: string): string {
  return [
    `curl -sS ${url.includes('[') ? `-g '${url}/api/v1/decisions'` : `${url}/api/v1/decisions`}`,
    `-H "Authorization: Bearer ${token}"`,
    `-H "X-Idempotency-Key: $(node -p 'crypto.randomUUID()')"`,
    `-H 'Content-Type: application/json'`,
    `-d '${JSON.stringify(EXAMPLE_REQUEST)}'`,
    `| node -p 'JSON.stringify(JSON.parse(fs.readFileSync(0)), null, 2)'`,
  ].join(' \\\n  ');
}
