import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { messageOf, withDeadline } from '#skeleton/runtime';
import {
  describeServers,
  parseDatabaseUrl,
  type ConnectionParameters,
  type DatabaseUrl,
  type Server,
} from './database-url.js';
import { DatabaseOutage } from './outage.js';
import { tlsAttempts, tlsOptions } from './tls.js';

const CONNECT_SECONDS = { oneServer: 5, eachOfSeveral: 2 };
const KEEPALIVE_SECONDS = 10;
/** For this long, a server that could not be reached is tried after the others. */
const AVOID_MS = 30_000;

interface ServerFacts {
  readonly pid: number;
  readonly isStandby: boolean;
  readonly isReadOnly: boolean;
}

const SERVER_FACTS = `SELECT pg_backend_pid() AS pid, pg_is_in_recovery() AS "isStandby",
  current_setting('transaction_read_only')::boolean AS "isReadOnly"`;

const SUITS: Record<ConnectionParameters['target_session_attrs'], (facts: ServerFacts) => boolean> = {
  any: () => true,
  'read-write': ({ isReadOnly }) => !isReadOnly,
  'read-only': ({ isReadOnly }) => isReadOnly,
  primary: ({ isStandby }) => !isStandby,
  standby: ({ isStandby }) => isStandby,
  'prefer-standby': ({ isStandby }) => isStandby,
};

export interface Connected {
  readonly client: pg.Client;
  /** Whether a pooler such as PgBouncer stands between, so that the next transaction may get another backend. */
  readonly isPooled: boolean;
}

/** Opens connections as libpq does: on the first server of the URL that answers and suits, with TLS as it asks. */
export class Connector {
  readonly url: DatabaseUrl;
  private readonly avoidUntil = new Map<Server, number>();

  constructor(
    url: string,
    private readonly applicationName: string,
  ) {
    this.url = parseDatabaseUrl(url);
  }

  /** With `pipeline`, a statement is sent without waiting for the answer to the one before. COPY cannot be. */
  async connect({ pipeline = false } = {}): Promise<Connected> {
    const wanted = this.url.parameters.target_session_attrs;
    const faults = new Map<Server, unknown>();
    for (const attributes of wanted === 'prefer-standby' ? [wanted, 'any' as const] : [wanted]) {
      for (const server of this.serversInOrder()) {
        try {
          const { client, facts } = await this.reach(server, pipeline);
          // A pooler makes up the process id that it announces.
          if (SUITS[attributes](facts)) return { client, isPooled: facts.pid !== announcedPid(client) };
          hangUp(client);
          faults.set(server, new Error(`it does not match target_session_attrs=${attributes}`));
        } catch (error) {
          this.avoidUntil.set(server, performance.now() + AVOID_MS);
          faults.set(server, error);
        }
      }
    }
    const reasons = [...faults].map(
      ([server, fault]) => (faults.size > 1 ? `${describeServers([server])}: ` : '') + messageOf(fault),
    );
    throw new DatabaseOutage(reasons.join('; '));
  }

  private serversInOrder(): Server[] {
    const { servers, parameters } = this.url;
    const rankOf = (server: Server): number =>
      Number((this.avoidUntil.get(server) ?? 0) > performance.now()) +
      (parameters.load_balance_hosts === 'random' ? Math.random() : 0);
    return servers
      .map((server) => ({ server, rank: rankOf(server) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ server }) => server);
  }

  private async reach(server: Server, pipeline: boolean): Promise<{ client: pg.Client; facts: ServerFacts }> {
    const { parameters } = this.url;
    const reasons = new Set<string>();
    const attempts = tlsAttempts(parameters, server);
    for (const usesTls of attempts) {
      const client = this.clientFor(server, usesTls && (await tlsOptions(parameters, server)), pipeline);
      try {
        const noAnswer = () => new DatabaseOutage(`no answer within ${this.connectSeconds()} s`);
        return { client, facts: await withDeadline(this.connectSeconds() * 1000, this.signIn(client), noAnswer) };
      } catch (error) {
        client.connection.stream.destroy();
        const reason = reasonOf(error);
        if (attempts.length === 1 || !reason.includes('does not support SSL')) reasons.add(reason);
        // Another kind of connection cannot help where the server was never reached.
        if (error instanceof DatabaseOutage || isUnreachable(error)) break;
      }
    }
    throw new Error([...reasons].join('; '));
  }

  private connectSeconds(): number {
    const { parameters, servers } = this.url;
    const given = parameters.connect_timeout ?? 0;
    return given > 0 ? given : CONNECT_SECONDS[servers.length > 1 ? 'eachOfSeveral' : 'oneServer'];
  }

  private clientFor({ address, port }: Server, ssl: ConnectionOptions | false, pipeline: boolean): pg.Client {
    const { user, database, parameters } = this.url;
    const client = new pg.Client({
      ...{ host: address, port, user, database, ssl, pipeline },
      password: parameters.password,
      options: parameters.options,
      application_name: parameters.application_name ?? this.applicationName,
      sslnegotiation: ssl ? parameters.sslnegotiation : 'postgres',
      enableChannelBinding: ssl && parameters.channel_binding !== 'disable',
      keepAlive: true,
      keepAliveInitialDelayMillis: (parameters.keepalives_idle ?? KEEPALIVE_SECONDS) * 1000,
    });
    // A connection that breaks also fails its statements, which is where callers hear of it.
    return client.on('error', () => undefined);
  }

  private async signIn(client: pg.Client): Promise<ServerFacts> {
    if (this.url.parameters.channel_binding === 'require') requireChannelBinding(client);
    await client.connect();
    const [facts] = (await client.query<ServerFacts>(SERVER_FACTS)).rows;
    if (!facts) throw new Error('The server did not describe itself.');
    return facts;
  }
}

/** Says goodbye, and does not wait for a server that may never answer. */
export function hangUp(client: pg.Client): void {
  void client.end();
  setTimeout(() => client.connection.stream.destroy(), 1000).unref();
}

/** node-postgres only prefers it. These listeners run before its own, so no password is sent any other way. */
function requireChannelBinding({ connection }: pg.Client): void {
  const refuse = () =>
    connection.stream.destroy(new Error('channel_binding=require, and the server does not offer it'));
  let isBound = false;
  connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse);
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes('SCRAM-SHA-256-PLUS') || !('encrypted' in connection.stream)) refuse();
  });
  connection.on('authenticationSASLFinal', () => (isBound = true));
  connection.on('authenticationOk', () => isBound || refuse());
}

function announcedPid(client: pg.Client): unknown {
  return 'processID' in client ? client.processID : undefined;
}

function isUnreachable(error: unknown): boolean {
  if (error instanceof AggregateError) return true;
  return error instanceof Error && 'syscall' in error && ['connect', 'getaddrinfo'].includes(String(error.syscall));
}

/** A name with several addresses fails with one error for each, and no message of its own. */
function reasonOf(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(messageOf).join(', ') : messageOf(error);
}
