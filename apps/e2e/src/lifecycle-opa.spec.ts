import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDatabase, describeWith, opaPath, runCli, scratchFolder, startBylaw, until } from '#testing';

/** A machine without OPA, whose PATH holds nothing but a `go` that installs as told, if that is given. */
function machine(install?: string) {
  const bin = scratchFolder();
  const go = `#!/bin/sh\nPATH=/usr/bin:/bin\nif [ "$1" = version ]; then echo 'go version go1'; exit; fi\n${install}\n`;
  if (install) writeFileSync(join(bin, 'go'), go, { mode: 0o755 });
  return { PATH: bin, XDG_CACHE_HOME: scratchFolder(), BYLAW_OPA: undefined, BYLAW_ENGINE: 'auto' };
}

const engineOf = async (api) => (await api.decide({ entity: 'shipment', record: { cargo_type: 'DG' } })).engine;
const serve = (env) => startBylaw(env, { args: ['--examples'] });

describe('without OPA or Go', () => {
  it('serve decides on the built-in engine, and says how to install OPA', async () => {
    const api = await serve(machine());
    expect(api.output()).toMatch(/Engine +builtin.*put opa on the PATH.*bylaw setup opa/);
    expect(await engineOf(api)).toBe('builtin');
    await api.stop();
  });

  it('serve refuses to start if opa-wasm is demanded', async () => {
    const env = { ...machine(), BYLAW_ENGINE: 'opa-wasm', DATABASE_URL: (await createDatabase()).url };
    const { code, stderr } = await runCli(['serve', '--port', '0'], { env });
    expect(code).toBe(2);
    expect(stderr).toMatch(/^bylaw: BYLAW_ENGINE is opa-wasm, but OPA is not installed.*\n$/);
  });

  it('setup opa says what it needs', async () => {
    const { code, stderr } = await runCli(['setup', 'opa'], { env: machine() });
    expect(code).toBe(1);
    expect(stderr).toMatch(/^bylaw: Building OPA needs Go.*\n$/);
  });
});

describe('while Go builds OPA', () => {
  it('serve stays on the built-in engine if the build fails', async () => {
    const api = await serve(machine('echo "no network" >&2; exit 1'));
    await until('the warning', () => /no network.*OPA could not be built/.test(api.output()));
    expect(await engineOf(api)).toBe('builtin');
    await api.stop();
  });

  it('serve stops without waiting for the build, and leaves nothing of it', async () => {
    const env = machine('touch "$XDG_CACHE_HOME/started"; exec sleep 600');
    const api = await serve(env);
    await until('the build to start', () => existsSync(join(env.XDG_CACHE_HOME, 'started')));
    expect(await api.stop()).toMatchObject({ code: 0 });
    expect(readdirSync(join(env.XDG_CACHE_HOME, 'bylaw'), { recursive: true })).toHaveLength(1);
  });
});

describeWith('opa', 'once Go has built OPA', () => {
  const deliver = () => `ln -s "${opaPath()}" "$GOBIN/opa"`;

  it('serve moves over to OPA WASM', async () => {
    const env = machine(`until [ -e "$XDG_CACHE_HOME/finish" ] || [ ! -d "$GOBIN" ]; do sleep 0.1; done; ${deliver()}`);
    const api = await serve(env);
    expect(await engineOf(api)).toBe('builtin');
    writeFileSync(join(env.XDG_CACHE_HOME, 'finish'), '');
    await until('the move', async () => (await engineOf(api)) === 'opa-wasm');
    await api.stop();
  });

  it('setup opa prints its path, and does not build again', async () => {
    const env = machine(deliver());
    const [first, second] = [await runCli(['setup', 'opa'], { env }), await runCli(['setup', 'opa'], { env })];
    expect(first).toMatchObject({ code: 0, stderr: expect.stringContaining('Building OPA') });
    expect(first.stdout.startsWith(env.XDG_CACHE_HOME)).toBe(true);
    expect(second).toMatchObject({ code: 0, stdout: first.stdout, stderr: '' });
  });
});
