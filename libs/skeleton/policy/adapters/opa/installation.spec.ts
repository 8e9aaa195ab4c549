import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buildOpa, findOpa, hasGo, OPA_VERSION } from './installation.js';

const OPA = 'echo "Version: 1.0.0"';

let home: string;
let env: Record<string, string>;
let cached: string;

beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), 'bylaw test-'));
  env = { HOME: home, PATH: join(home, 'bin') };
  cached = join(home, '.cache', 'bylaw', `opa-${OPA_VERSION}`, 'opa');
});
afterEach(() => rmSync(home, { recursive: true }));

function script(path: string, body: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

/** A real build takes minutes, so a script plays Go. */
function go(install: string): void {
  script(join(env.PATH, 'go'), `if [ "$1" = version ]; then echo "go version go1"; exit; fi\n${install}`);
}

test('OPA is looked for in BYLAW_OPA, then on the PATH, then in the cache', async () => {
  expect(await findOpa(env)).toBeUndefined();
  script(cached, OPA);
  script(join(env.PATH, 'opa'), 'echo "another program"');
  expect(await findOpa(env)).toBe(cached);
  const onPath = script(join(env.PATH, 'opa'), OPA);
  expect(await findOpa(env)).toBe(onPath);
  expect(await findOpa({ ...env, BYLAW_OPA: cached })).toBe(cached);
  await expect(findOpa({ ...env, BYLAW_OPA: join(home, 'none') })).rejects.toThrow(/BYLAW_OPA/);
});

test('two builds at once leave one OPA and nothing else', async () => {
  go(`echo "building $2"; /bin/cp "${script(join(home, 'built'), OPA)}" "$GOBIN/opa"`);
  const output: string[] = [];
  const builds = [buildOpa({ env, onOutput: (text) => output.push(text) }), buildOpa({ env })];
  expect(await Promise.all(builds)).toEqual([cached, cached]);
  expect(readdirSync(dirname(cached))).toEqual(['opa']);
  expect(output.join('')).toContain(`open-policy-agent/opa@${OPA_VERSION}`);
});

test('a build that fails or is stopped says so, and leaves nothing', async () => {
  expect(await hasGo(env)).toBe(false);
  await expect(buildOpa({ env })).rejects.toThrow(/needs Go/);
  go('echo "no space left" >&2; exit 1');
  await expect(buildOpa({ env })).rejects.toThrow(/no space left/);
  go('echo started; exec /bin/sleep 60');
  const stop = new AbortController();
  await expect(buildOpa({ env, signal: stop.signal, onOutput: () => stop.abort() })).rejects.toThrow(/abort/);
  expect(readdirSync(dirname(cached))).toEqual([]);
});
