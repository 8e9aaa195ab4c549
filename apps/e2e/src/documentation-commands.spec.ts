import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, scratchFolder, startBylaw, startCli, until, type Api } from '#testing';

let api: Api;
const cwd = scratchFolder();
const options = () => ({ cwd, env: { BYLAW_URL: api.url, BYLAW_TOKEN: api.token() } });
const docs = (...args: string[]) => runCli(['docs', ...args], options());
const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
const write = (path: string, content: string) => writeFileSync(join(cwd, path), content);

function git(...args: string[]): void {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  execFileSync('git', [...identity, ...args], { cwd, env: { PATH: process.env.PATH }, stdio: 'ignore' });
}

function commit(message: string): void {
  git('add', '--all');
  git('commit', '--message', message);
}

beforeAll(async () => {
  api = await startBylaw({ BYLAW_ENGINE: 'builtin', BYLAW_DOC_AUTO_REFRESH: 'false' });
  git('init');
  write('README.md', '# Shop\n\nIt sells things.\n');
  write('ADR-001-queues.md', '# ADR-001: Use queues\n');
  commit('feat: open the shop');
  git('tag', 'v1.0.0');
});

test('a file that Bylaw did not write is not replaced', async () => {
  expect(await docs('generate', '--out', '.')).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
  expect(read('README.md')).toContain('It sells things.');
});

test('the commit that adds the documents does not outdate them', async () => {
  expect(await docs('generate')).toMatchObject({ code: 0, stderr: expect.stringContaining('100%') });
  expect(read('docs/generated/CHANGELOG.md')).toMatch(
    /### v1\.0\.0[^]*open the shop[^]*\(\.\.\/\.\.\/ADR-001-queues\.md\)/,
  );
  commit('docs: generate');
  expect(await docs('check')).toMatchObject({ code: 0, stdout: '4 documents are up to date.\n' });
});

test('a change outdates those that show it, and may be committed together with them', async () => {
  write('README.md', '# Shop\n\nIt sells more things.\n');
  const { code, stdout } = await docs('check', '--json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout).error.details).toMatchObject(
    ['ARCHITECTURE', 'README'].map((name) => ({
      path: `docs/generated/${name}.md`,
      fault: expect.stringContaining('more things'),
    })),
  );
  await docs('generate');
  commit('feat: sell more');
  expect((await docs('check')).code).toBe(0);
  expect(await api.resource('GET', '/projects')).toHaveLength(1);

  write('code.js', '');
  commit('fix: later');
  expect(await docs('check')).toMatchObject({ code: 1, stderr: expect.stringContaining('CHANGELOG.md differs') });
});

test('--watch follows the project and the model, and outlives a failure', async () => {
  const watcher = await startCli(['docs', 'generate', '--watch'], options());
  const shows = (file: string, words: string) => until(words, () => read(`docs/generated/${file}.md`).includes(words));
  await shows('CHANGELOG', 'sell more');
  git('rm', 'ADR-001-queues.md');
  await until('a warning', () => watcher.output().includes('POL-DOC-003'));
  write('ADR-002-topics.md', '# ADR-002: Use topics\n');
  await shows('README', 'Use topics');
  await api.publish({ entity: 'basket' });
  await shows('ARCHITECTURE', 'basket');
  expect((await watcher.stop('SIGINT')).code).toBe(0);
});

test('init prepares a project that was refused, and its concepts are all that check looks at', async () => {
  const folder = scratchFolder();
  expect(await docs('generate', folder)).toMatchObject({ code: 1, stderr: expect.stringContaining('bylaw docs init') });
  expect((await docs('init', folder, '--concepts', 'crate')).stdout).toMatch(/wrote .*adr.0001.*\nwrote .*bylaw-docs/);
  expect((await docs('init', folder)).stdout).toMatch(/kept .*\nkept /);
  await api.publish({ entity: 'crate' });
  expect((await docs('generate', folder)).code).toBe(0);
  await api.publish({ entity: 'pallet' });
  expect((await docs('check', folder)).stdout).toBe('4 documents are up to date.\n');
  await api.publish({ entity: 'crate', fields: { seal: 'text' } });
  expect((await docs('check', folder)).code).toBe(1);
});
