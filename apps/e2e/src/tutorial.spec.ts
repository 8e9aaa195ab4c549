import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { announcedUrl, freePort, hasNeed, scratchFolder, startProcess, testEnvironment, WORKSPACE } from '#testing';

const blocks = [...readFileSync(join(WORKSPACE, 'docs/tutorial.md'), 'utf8').matchAll(/^```(.*)\n([^]*?)^```/gm)];

const linesOf = (text) => text.trimEnd().split('\n');
const squeezed = (text) => text.replace(/ +/g, ' ');

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function patch(path, diff) {
  const without = (sign) =>
    linesOf(diff)
      .flatMap((line) => (line.startsWith(sign) ? [] : `${line.slice(1)}\n`))
      .join('');
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(without('+'));
  writeFileSync(path, text.replace(without('+'), without('-')));
}

/** Stands in for the first step. tools/package/check.js installs the real tarball. */
function linkPackage(folder) {
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(WORKSPACE, join(folder, 'node_modules/bylaw'));
  symlinkSync('../bylaw/apps/cli/bin/bylaw.js', join(folder, 'node_modules/.bin/bylaw'));
}

test('the commands of the tutorial print what it says', async () => {
  await testEnvironment();
  const [cwd, port] = [scratchFolder(), await freePort()];
  const env = {
    PORT: String(port),
    BYLAW_URL: `http://127.0.0.1:${port}`,
    ...(!hasNeed('opa') && { BYLAW_ENGINE: 'builtin' }),
    // Should the link not be found, npx must not fetch a package of that name.
    npm_config_offline: 'true',
    npm_config_yes: 'false',
  };
  const shell = (script) => startProcess('sh', ['-ec', script], { cwd, env, ownGroup: true });
  let server, printed;

  for (const [, info, text] of blocks) {
    const [kind, file] = info.split(' file=');
    if (file) (kind === 'diff' ? patch : write)(join(cwd, file), text);
    else if (kind === 'sh install') linkPackage(cwd);
    else if (kind === 'sh background') await announcedUrl((server = shell(text)));
    else if (kind === 'text output') for (const line of linesOf(text)) expect(printed).toContain(squeezed(line));
    else {
      const ended = await shell(text).ended;
      expect({ kind, text, ...ended }).toMatchObject({ kind: 'sh', code: 0 });
      printed = squeezed(ended.stdout);
    }
  }

  expect(printed).toContain('hotel: block');
  process.kill(-server.pid, 'SIGINT');
  await server.ended;
});
