import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { slug } from 'github-slugger';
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

const proseOf = (page) => read(page).replace(/^```[^]*?^```/gm, '');

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));

const anchorsOf = (page) => [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => slug(heading));

test('every link between the pages leads to a file, and to a heading in it', () => {
  const links = ['README.md', 'CONTRIBUTING.md', ...pages].flatMap(linksOf);
  const isSound = ({ target, anchor }) =>
    existsSync(join(WORKSPACE, target)) && (!anchor || anchorsOf(target).includes(anchor));
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter((link) => !isSound(link))).toEqual([]);
});

test('the index lists every page', () => {
  const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ target }) => target)];
  expect(pages.filter((page) => !listed.includes(page) && !listed.includes(dirname(page)))).toEqual([]);
});
