import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freePort, runCli, scratchFolder, startProcess, WORKSPACE } from '#testing';

const SECRET = { BYLAW_JWT_SECRET: 's'.repeat(32) };
const oneLine = (cause) => expect.stringMatching(new RegExp(`^[^\n]*${cause}[^\n]*\n$`));

describe('bylaw', () => {
  const { bin, version } = JSON.parse(readFileSync(join(WORKSPACE, 'package.json'), 'utf8'));

  it('has help and a version', async () => {
    expect(await runCli(['--help'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/serve.*token.*setup/s) });
    expect(await runCli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
  });

  it('suggests the command that was meant', async () => {
    expect(await runCli(['serv'])).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean serve?') });
  });

  it('says how to build where it is not built', async () => {
    const clone = scratchFolder();
    for (const file of ['package.json', dirname(bin.bylaw)])
      cpSync(join(WORKSPACE, file), join(clone, file), { recursive: true });
    const ended = await startProcess(process.execPath, [join(clone, bin.bylaw), 'serve']).ended;
    expect(ended).toMatchObject({ code: 1, stderr: oneLine('npm run build') });
  });
});

describe('bylaw serve', () => {
  it.each([
    [['--port', 'eighty'], {}, 'PORT: must be a number'],
    [[], { BYLAW_JWT_SECRET: 'short' }, 'BYLAW_JWT_SECRET: must be at least 32 bytes'],
    [[], { BYLAW_ENGINE: 'fast' }, 'BYLAW_ENGINE'],
  ])('refuses %j with %j in one line, and makes nothing', async (args, env, cause) => {
    const cwd = scratchFolder();
    expect(await runCli(['serve', ...args], { env, cwd })).toMatchObject({ code: 2, stderr: oneLine(cause) });
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('names a data folder that is a file', async () => {
    const file = join(scratchFolder(), 'notes.txt');
    writeFileSync(file, 'mine');
    expect(await runCli(['serve', '--data-dir', file])).toMatchObject({ code: 1, stderr: oneLine('notes.txt') });
  });

  it('names a database that cannot be reached, without its password', async () => {
    const host = `127.0.0.1:${await freePort()}`;
    const env = { ...SECRET, BYLAW_ENGINE: 'builtin', DATABASE_URL: `postgres://ana:hunter2@${host}/bylaw` };
    const { code, stderr } = await runCli(['serve'], { env });
    expect({ code, stderr }).toEqual({ code: 1, stderr: oneLine(`${host} cannot be used`) });
    expect(stderr).not.toContain('hunter2');
  });
});

describe('bylaw token', () => {
  async function claimsOf(args, env = {}) {
    const { stdout } = await runCli(['token', ...args], { env: { ...SECRET, ...env } });
    expect(stdout).toMatch(/^[\w-]+\.[\w-]+\.[\w-]+\n$/);
    return JSON.parse(Buffer.from(stdout.split('.')[1], 'base64url').toString());
  }

  it('takes a subject, roles and a lifetime', async () => {
    const { sub, roles, exp } = await claimsOf(['-s', 'zoë', '-r', 'bylaw:author,supervisor', 'clerk', '-l', '30d']);
    expect({ sub, roles }).toEqual({ sub: 'zoë', roles: ['bylaw:author', 'supervisor', 'clerk'] });
    expect((exp - Date.now() / 1000) / 86_400).toBeCloseTo(30, 1);
  });

  it('writes the claims that the settings demand', async () => {
    const env = { BYLAW_JWT_ISSUER: 'us', BYLAW_JWT_AUDIENCE: 'bylaw', BYLAW_JWT_ROLES_CLAIM: 'groups' };
    expect(await claimsOf([], env)).toMatchObject({ iss: 'us', aud: 'bylaw', groups: ['bylaw:admin'] });
  });

  it('answers in JSON', async () => {
    const { stdout } = await runCli(['token', '-s', 'ana', '--json'], { env: SECRET });
    expect(JSON.parse(stdout)).toEqual({ token: expect.stringMatching(/^eyJ/), subject: 'ana', roles: [] });
  });

  it.each(['0', '1.5h', 'soon'])('refuses the lifetime %s', async (lifetime) => {
    expect(await runCli(['token', '-l', lifetime], { env: SECRET })).toMatchObject({ code: 2, stdout: '' });
  });

  it('says so where there is no key', async () => {
    expect(await runCli(['token'])).toMatchObject({ code: 1, stdout: '', stderr: oneLine('There is no key at') });
  });
});
