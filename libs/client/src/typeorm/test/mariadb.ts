import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { freePort, mariadbPath, scratchFolder, startProcess, until } from '#testing';

/** A server without accounts, on loopback, with one empty database. Gives its URL. */
export async function startMariaDb(): Promise<string> {
  const [port, folder] = [await freePort(), scratchFolder()];
  const running = startProcess(mariadbPath(), [
    '--no-defaults',
    ...[`--datadir=${folder}`, `--socket=${join(folder, 'socket')}`, '--bind-address=127.0.0.1', `--port=${port}`],
    ...['--skip-grant-tables', '--innodb-log-file-size=4M', '--innodb-use-native-aio=0'],
    ...(process.getuid() === 0 ? ['--user=root'] : []),
  ]);
  await until('MariaDB', () => {
    if (!running.isRunning()) throw new Error(running.output());
    return running.output().includes('ready for connections');
  });
  const url = `mysql://tester@127.0.0.1:${port}`;
  const connection = await createConnection(url);
  await connection.query('CREATE DATABASE shop');
  await connection.end();
  return `${url}/shop`;
}
