import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startProcess, testEnvironment, WORKSPACE } from '#testing';

const read = (path) => readFileSync(join(WORKSPACE, path), 'utf8');
const pages = readdirSync(join(WORKSPACE, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test('the settings page is what `npm run docs:settings` writes', async () => {
  await testEnvironment(); // Waits for the build, which the generator reads.
  const { stdout } = await startProcess(process.execPath, [join(WORKSPACE, 'tools/docs/settings.js')]).ended;
  expect(read('docs/settings.md')).toBe(stdout);
});

test('every link between the pages leads to a file', () => {
  const links = ['README.md', ...pages].flatMap((page) =>
    [
      ...read(page)
        .replace(/^```[^]*?^```/gm, '')
        .matchAll(/\]\((?!\w+:|#)([^)#]+)/g),
    ].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter((target) => !existsSync(join(WORKSPACE, target)))).toEqual([]);
});
