import { chmodSync, chownSync, copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '#skeleton/embedded-postgres';
import { describeWith, freePort, query, scratchFolder, selfSignedCertificate, until } from '#testing';
import { Link } from '../../../../tools/cluster/link.js';
import { Connector } from './index.js';

describeWith('openssl', 'on a PostgreSQL of its own', () => {
  let postgres, port, login, dataDirectory, server, stranger, member;

  /** Runs one statement on a connection that the URL gives. */
  async function ask(url, sql) {
    const { client } = await new Connector(url, 'test').connect();
    const { rows } = await client.query({ text: sql, rowMode: 'array' }).finally(() => client.end());
    return rows[0][0];
  }
  const urlWith = (parameters, hosts = `127.0.0.1:${port}`) => `postgres://${login}@${hosts}/postgres?${parameters}`;
  const isEncrypted = (url) => ask(url, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');

  function install(from, name) {
    const { uid, gid } = statSync(dataDirectory);
    copyFileSync(from, join(dataDirectory, name));
    chownSync(join(dataDirectory, name), uid, gid);
    chmodSync(join(dataDirectory, name), 0o600);
  }

  beforeAll(async () => {
    const folder = scratchFolder();
    postgres = await startEmbeddedPostgres({ dataDir: folder });
    const url = new URL(postgres.url);
    [port, login, dataDirectory] = [Number(url.port), `${url.username}:${url.password}`, join(folder, 'postgres/data')];
    [server, stranger, member] = await Promise.all(['server', 'stranger', 'member'].map(selfSignedCertificate));
  });
  afterAll(() => postgres?.stop());

  describe('without TLS', () => {
    test('the default falls back to plain text, and require refuses to', async () => {
      expect(await isEncrypted(urlWith(''))).toBe(false);
      await expect(isEncrypted(urlWith('sslmode=require'))).rejects.toThrow(/does not support SSL/);
      await expect(isEncrypted(urlWith('channel_binding=require'))).rejects.toThrow(/does not offer it/);
    });

    test('a host that refuses and one that is silent are passed over, and then tried last', async () => {
      const silent = await Link.to(port);
      let heard = 0;
      silent.silenceAt = () => (heard++, 0);
      const hosts = [await freePort(), silent.port, port].map((one) => `127.0.0.1:${one}`).join();
      const connector = new Connector(urlWith('', hosts), 'test');
      for (let n = 0; n < 2; n++) await (await connector.connect()).client.end();
      silent.close();
      expect(heard).toBe(1);
    });

    test('target_session_attrs tells a server that takes writes from one that does not', async () => {
      const readOnly = 'options=-c%20default_transaction_read_only%3Don';
      expect(await ask(urlWith('target_session_attrs=read-write'), 'SELECT 1')).toBe(1);
      expect(await ask(urlWith('target_session_attrs=prefer-standby'), 'SELECT 1')).toBe(1);
      await expect(ask(urlWith(`target_session_attrs=read-write&${readOnly}`), 'SELECT 1')).rejects.toThrow(
        /does not match target_session_attrs=read-write/,
      );
    });

    test('where no host answers, each is named with its reason', async () => {
      const [first, second] = [await freePort(), await freePort()];
      await expect(ask(urlWith('', `127.0.0.1:${first},127.0.0.1:${second}`), 'SELECT 1')).rejects.toThrow(
        new RegExp(`^127.0.0.1:${first}: .*ECONNREFUSED.*; 127.0.0.1:${second}: .*ECONNREFUSED`),
      );
    });
  });

  describe('with TLS', () => {
    beforeAll(async () => {
      install(server.cert, 'server.crt');
      install(server.key, 'server.key');
      install(member.cert, 'clients.crt');
      const rules = [
        'hostssl all member all cert',
        'hostnossl all secure all reject',
        'host all all all scram-sha-256',
      ];
      writeFileSync(join(dataDirectory, 'pg_hba.conf'), rules.join('\n'));
      for (const sql of [
        `CREATE ROLE member LOGIN; CREATE ROLE secure LOGIN PASSWORD 'p'`,
        'ALTER SYSTEM SET ssl = on',
        `ALTER SYSTEM SET ssl_ca_file = 'clients.crt'`,
        'SELECT pg_reload_conf()',
      ]) {
        await query(postgres.url, sql);
      }
      await until('TLS to be on', () => isEncrypted(urlWith('')));
    });

    const filled = (parameters) => parameters.replace('SERVER', server.cert).replace('STRANGER', stranger.cert);

    test.each([
      ['', true],
      ['sslmode=disable', false],
      ['sslmode=allow', false],
      ['sslmode=allow&user=secure&password=p', true],
      ['sslmode=require', true],
      ['sslmode=require&channel_binding=require', true],
      ['sslmode=verify-full&sslrootcert=SERVER', true],
      ['sslmode=verify-ca&sslrootcert=SERVER&host=db.example&hostaddr=127.0.0.1', true],
    ])('"%s" connects, encrypted: %s', async (parameters, expected) => {
      expect(await isEncrypted(urlWith(filled(parameters)))).toBe(expected);
    });

    test.each([
      ['sslmode=verify-full', /self.signed/],
      ['sslmode=verify-ca', /self.signed/],
      ['sslmode=require&sslrootcert=STRANGER', /self.signed/],
      ['sslmode=verify-full&sslrootcert=SERVER&host=db.example&hostaddr=127.0.0.1', /db.example/],
      ['sslmode=verify-full&sslrootcert=/none.pem', /sslrootcert cannot be read/],
      ['password=wrong', /^password authentication failed for user "bylaw"$/],
    ])('"%s" is refused', async (parameters, reason) => {
      await expect(isEncrypted(urlWith(filled(parameters)))).rejects.toThrow(reason);
    });

    test("a client's certificate signs it in", async () => {
      const url = `postgres://member@127.0.0.1:${port}/postgres`;
      expect(await ask(`${url}?sslcert=${member.cert}&sslkey=${member.key}`, 'SELECT current_user')).toBe('member');
      await expect(ask(`${url}?sslmode=require`, 'SELECT 1')).rejects.toThrow(/valid client certificate/);
    });
  });
});
