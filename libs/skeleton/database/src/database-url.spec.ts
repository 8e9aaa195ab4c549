import { describeServers, parseDatabaseUrl } from './database-url.js';

const parse = (url, env = {}) => parseDatabaseUrl(url, env);

test.each([
  ['postgres://db/bylaw', 'db:5432'],
  ['postgresql://u:p@a:1,b,[::1]:3/bylaw', 'a:1,b:5432,[::1]:3'],
  ['postgres://u@/bylaw?host=a,b&port=6432', 'a:6432,b:6432'],
  ['postgres:///bylaw?host=/run/postgresql', '/run/postgresql:5432'],
  ['postgres://%2Frun%2FPostgres:5433/bylaw', '/run/Postgres:5433'],
  ['postgres:///bylaw', '/var/run/postgresql:5432,/tmp:5432,localhost:5432'],
  ['postgres://u@db?application_name=me@work', 'db:5432'],
])('%s names %s', (url, servers) => {
  expect(describeServers(parse(url).servers)).toBe(servers);
});

test.each([
  ['p%40ss%2Fw%C3%B6rd', 'p@ss/wörd'],
  ['p@ss:#1', 'p@ss:#1'],
  ['a+b?100%', 'a+b?100%'],
])('the password %s is %s', (written, password) => {
  expect(parse(`postgres://me:${written}@db/my%20data`)).toMatchObject({
    user: 'me',
    database: 'my data',
    parameters: { password },
  });
});

test.each([
  ['', {}, 'prefer'],
  ['', { PGSSLMODE: 'verify-ca' }, 'verify-ca'],
  ['sslmode=disable', { PGSSLMODE: 'require' }, 'disable'],
  ['ssl=true', {}, 'require'],
  ['sslmode=no-verify', {}, 'require'],
  ['sslrootcert=system', {}, 'verify-full'],
])('"%s" with %j is sslmode=%s', (query, env, sslmode) => {
  expect(parse(`postgres://db/bylaw?${query}`, env).parameters.sslmode).toBe(sslmode);
});

test('variables fill in what the URL leaves out, and unknown parameters are listed', () => {
  expect(parse('postgres://?sslmod=require', { PGHOST: 'db', PGPORT: '1', PGUSER: 'me' })).toMatchObject({
    servers: [{ host: 'db', port: 1 }],
    user: 'me',
    database: 'me',
    ignored: ['sslmod'],
  });
});

test.each([
  ['db/bylaw?sslmode=required', /sslmode must be one of disable, allow/],
  ['db/bylaw?sslrootcert=system&sslmode=require', /needs sslmode=verify-full/],
  ['db/bylaw?service=main', /service is not supported/],
  ['db:99999/bylaw', /a port must be a number/],
  ['x/hunter2@db:x/bylaw?port=hunter2', /a port must be a number/],
  ['/bylaw?host=a,b,c&port=1,2', /2 ports for 3 hosts/],
])('%s is refused, and the password is not quoted', (rest, reason) => {
  const read = () => parse(`postgres://me:hunter2@${rest}`);
  expect(read).toThrow(reason);
  expect(read).not.toThrow(/hunter2/);
});
