import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, pgbouncerPath, startProcess, until } from '#testing';

/** PgBouncer refuses to run as root. */
const NOBODY = { uid: 65534, gid: 65534 };

/** A PgBouncer in transaction mode before one database, on a port and on a Unix socket. */
export async function startPgBouncer(databaseUrl: string, serverConnections: number) {
  const { hostname, port: serverPort, username, password, pathname } = new URL(databaseUrl);
  const port = await freePort();
  // Not a scratch folder, which is closed to other users. The socket is made here too.
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-pgbouncer-'));
  chmodSync(folder, 0o1733);
  writeFileSync(join(folder, 'users.txt'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    [
      '[databases]',
      `bylaw = host=${hostname} port=${serverPort} dbname=${pathname.slice(1)}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      `unix_socket_dir = ${folder}`,
      'auth_type = scram-sha-256',
      'auth_file = users.txt',
      'pool_mode = transaction',
      `default_pool_size = ${serverConnections}`,
      // Each transaction then gets another backend, so state that is left on one cannot go unnoticed.
      'server_round_robin = 1',
    ].join('\n'),
  );
  const user = process.getuid() === 0 ? NOBODY : undefined;
  const running = startProcess(pgbouncerPath(), ['pgbouncer.ini'], { cwd: folder, user });
  void running.ended.then(() => rmSync(folder, { recursive: true, force: true }));
  await until('PgBouncer', () => {
    if (!running.isRunning()) throw new Error(running.output());
    return running.output().includes('process up');
  });
  const login = `postgres://${username}:${password}@`;
  return { url: `${login}127.0.0.1:${port}/bylaw`, socketUrl: `${login}/bylaw?host=${folder}&port=${port}` };
}
