import { userInfo } from 'node:os';
import { z } from 'zod';
import { SettingsError } from '#skeleton/runtime';

const DEFAULT_PORT = 5432;
/** Where psql looks on Debian, where it looks elsewhere, and TCP for a server that has no socket. */
const DEFAULT_HOSTS = ['/var/run/postgresql', '/tmp', 'localhost'];
const URL_PARTS = /^postgres(?:ql)?:\/\/(?:([^/@]*(?:@[^/@?]*)*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(.*))?$/;

const text = z.string().optional();
const oneOf = <const Word extends string>(...words: Word[]) =>
  z.enum(words, { error: `must be one of ${words.join(', ')}` });
const seconds = z.coerce.number({ error: 'must be a number of seconds' }).optional();
/** Ignoring one of these would connect to another server, or less safely, than the URL asks. */
const unsupported = z.never({ error: 'is not supported' }).optional();

/** libpq's connection parameters, by its names. */
const parametersSchema = z.object({
  host: text,
  hostaddr: text,
  port: text,
  dbname: text,
  user: text,
  password: text,
  options: text,
  application_name: text,
  connect_timeout: seconds,
  keepalives_idle: seconds,
  target_session_attrs: oneOf('any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby').default('any'),
  load_balance_hosts: oneOf('disable', 'random').default('disable'),
  sslmode: oneOf('disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'),
  sslnegotiation: oneOf('postgres', 'direct').default('postgres'),
  sslrootcert: text,
  sslcrl: text,
  sslcert: text,
  sslkey: text,
  sslpassword: text,
  ssl_min_protocol_version: oneOf('TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3').optional(),
  channel_binding: oneOf('disable', 'prefer', 'require').default('prefer'),
  gssencmode: oneOf('disable', 'prefer').optional(),
  service: unsupported,
  sslcrldir: unsupported,
  requirepeer: unsupported,
  require_auth: unsupported,
});

export type ConnectionParameters = Readonly<z.output<typeof parametersSchema>>;

/** The variables that libpq reads for what a URL leaves out. */
const VARIABLES: Partial<Record<keyof ConnectionParameters, string>> = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  options: 'PGOPTIONS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  load_balance_hosts: 'PGLOADBALANCEHOSTS',
  sslmode: 'PGSSLMODE',
  sslnegotiation: 'PGSSLNEGOTIATION',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  channel_binding: 'PGCHANNELBINDING',
};

/** The older spellings of `sslmode`, from JDBC and node-postgres. */
const SSL_ALIASES = new Map([
  ['true', 'require'],
  ['1', 'require'],
  ['no-verify', 'require'],
  ['false', 'disable'],
  ['0', 'disable'],
]);

export interface Server {
  /** A host name, an address, or the folder of a Unix socket. A certificate must be for this name. */
  readonly host: string;
  /** What to connect to, which is `host` unless `hostaddr` is given. */
  readonly address: string;
  readonly port: number;
}

export interface DatabaseUrl {
  readonly servers: readonly Server[];
  readonly user: string;
  readonly database: string;
  readonly parameters: ConnectionParameters;
  /** The names of parameters that have no effect. */
  readonly ignored: readonly string[];
}

/** Reads a URL as psql does. Errors never quote it, since it may hold a password. */
export function parseDatabaseUrl(url: string, env: NodeJS.ProcessEnv = process.env): DatabaseUrl {
  const fromEnv = Object.entries(VARIABLES).map(([name, variable]) => [name, env[variable]] as const);
  const given = Object.fromEntries([...fromEnv, ...entriesOf(url.trim())].filter(([, value]) => value));
  const sslmode = given.sslmode ?? defaultSslMode(given);
  const result = parametersSchema.safeParse({ ...given, sslmode: SSL_ALIASES.get(sslmode) ?? sslmode });
  if (!result.success) refuse(result.error.issues.map(({ path, message }) => `${path.join()} ${message}`).join('; '));
  const parameters = result.data;
  if (parameters.sslrootcert === 'system' && parameters.sslmode !== 'verify-full') {
    refuse('sslrootcert=system needs sslmode=verify-full');
  }
  const user = parameters.user ?? userInfo().username;
  const ignored = Object.keys(given).filter((name) => !(name in parametersSchema.shape));
  return { servers: serversOf(parameters), user, database: parameters.dbname ?? user, parameters, ignored };
}

/** Such as `db-1:5432,db-2:5432`, for messages. */
export function describeServers(servers: readonly Server[]): string {
  return servers.map(({ host, port }) => `${host.includes(':') ? `[${host}]` : host}:${port}`).join(',');
}

function defaultSslMode({ sslrootcert, sslnegotiation }: Record<string, string | undefined>): string {
  if (sslrootcert === 'system') return 'verify-full';
  return sslnegotiation === 'direct' ? 'require' : 'prefer';
}

/** A later entry replaces an earlier one of the same name. */
function entriesOf(url: string): (readonly [string, string | undefined])[] {
  const [, credentials = '', authority = '', dbname = '', query = ''] =
    URL_PARTS.exec(url) ?? refuse('it must begin with postgres://');
  const [user, password] = splitOnce(credentials, ':');
  const hosts = authority
    .split(',')
    .map((one) => HOST_AND_PORT.exec(one) ?? refuse('an IPv6 address must stand in square brackets'));
  const host = hosts.map(([, ipv6, name]) => ipv6 ?? name).join();
  const port = hosts.map(([, , , number]) => number).join();
  const pairs = query.split('&').map((pair) => splitOnce(pair, '='));
  return [...Object.entries({ user, password, host, port, dbname }), ...pairs].map(([name, value]) => [
    name === 'ssl' ? 'sslmode' : decode(name),
    decode(value),
  ]);
}

function serversOf({ host, hostaddr, port = '' }: ConnectionParameters): Server[] {
  const addresses = hostaddr?.split(',');
  const hosts = host?.split(',') ?? addresses ?? [''];
  const ports = port.split(',').map((number) => Number(number || DEFAULT_PORT));
  if (!ports.every((number) => Number.isInteger(number) && number > 0 && number < 2 ** 16)) {
    refuse('a port must be a number from 1 to 65535 (in a password, write "/" as %2F)');
  }
  if (ports.length > 1 && ports.length !== hosts.length)
    refuse(`it has ${ports.length} ports for ${hosts.length} hosts`);
  if (addresses && addresses.length !== hosts.length) refuse('it needs one hostaddr for each host');
  return hosts.flatMap((given, index) =>
    (given ? [given] : DEFAULT_HOSTS).map((name) => ({
      host: name,
      address: addresses?.[index] || name,
      port: ports[index] ?? ports[0] ?? DEFAULT_PORT,
    })),
  );
}

function splitOnce(whole: string, separator: string): [string, string] {
  const [first = '', ...rest] = whole.split(separator);
  return [first, rest.join(separator)];
}

/** A `+` stays a `+`, and so does a `%` that begins no escape. */
function decode(encoded: string): string {
  return encoded.replace(/(%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

function refuse(reason: string): never {
  throw new SettingsError(`Bad settings. DATABASE_URL: ${reason}.`);
}
