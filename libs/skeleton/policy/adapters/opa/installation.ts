import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';

export const OPA_VERSION = 'v1.22.4';

const OPA_MODULE = 'github.com/open-policy-agent/opa';
const EXECUTABLE = process.platform === 'win32' ? 'opa.exe' : 'opa';
const PROBE_TIMEOUT_MS = 30_000;

type Environment = Readonly<Record<string, string | undefined>>;

export interface OpaBuildOptions {
  readonly signal?: AbortSignal;
  /** Receives what `go` prints, as it prints it. */
  readonly onOutput?: (text: string) => void;
  readonly env?: Environment;
}

function cachedPath({ XDG_CACHE_HOME = '', HOME = '' }: Environment): string {
  return resolve(XDG_CACHE_HOME || join(HOME || homedir(), '.cache'), 'bylaw', `opa-${OPA_VERSION}`, EXECUTABLE);
}

/** Whether `<command> version` runs and prints what is expected of it. */
async function reports(command: string, expected: RegExp, env: Environment): Promise<boolean> {
  try {
    return expected.test((await promisify(execFile)(command, ['version'], { env, timeout: PROBE_TIMEOUT_MS })).stdout);
  } catch {
    return false;
  }
}

const isOpa = (command: string, env: Environment): Promise<boolean> => reports(command, /^Version: /m, env);

/** `BYLAW_OPA`, then `opa` on the PATH, then the build in the user's cache. */
export async function findOpa(env: Environment = process.env): Promise<string | undefined> {
  const { BYLAW_OPA: chosen, PATH = '' } = env;
  if (chosen) {
    if (await isOpa(chosen, env)) return chosen;
    throw new Error(`BYLAW_OPA is "${chosen}", which does not run as OPA. Correct it, or unset it.`);
  }
  const folders = PATH.split(delimiter).filter(Boolean);
  for (const candidate of [...folders.map((folder) => resolve(folder, EXECUTABLE)), cachedPath(env)]) {
    if (await isOpa(candidate, env)) return candidate;
  }
  return undefined;
}

export function hasGo(env: Environment = process.env): Promise<boolean> {
  return reports('go', /^go version /, env);
}

async function goInstall(folder: string, { signal, onOutput, env = process.env }: OpaBuildOptions): Promise<void> {
  const go = spawn('go', ['install', `${OPA_MODULE}@${OPA_VERSION}`], {
    cwd: folder,
    env: { ...env, GOBIN: folder, CGO_ENABLED: '0' },
    stdio: ['ignore', 'pipe', 'pipe'],
    signal,
  });
  let lastOutput = '';
  for (const stream of [go.stdout, go.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      lastOutput = (lastOutput + text).slice(-2000);
      onOutput?.(text);
    });
  }
  await once(go, 'close');
  if (go.exitCode !== 0) throw new Error(`Go could not build OPA ${OPA_VERSION}: ${lastOutput.trim()}`);
}

/** Builds the pinned OPA into the user's cache. It appears there by one rename, so two builds at once do no harm. */
export async function buildOpa(options: OpaBuildOptions = {}): Promise<string> {
  const { env = process.env } = options;
  const target = cachedPath(env);
  if (await isOpa(target, env)) return target;
  if (!(await hasGo(env))) throw new Error('Building OPA needs Go. Install Go, or install OPA and put it on the PATH.');
  await mkdir(dirname(target), { recursive: true });
  const folder = await mkdtemp(join(dirname(target), 'build-'));
  try {
    await goInstall(folder, options);
    await rename(join(folder, EXECUTABLE), target);
    return target;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
