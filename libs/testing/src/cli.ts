import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder, WORKSPACE } from './files.js';
import { leftovers } from './leftovers.js';
import { shared } from './shared.js';

/** A variable that is undefined is unset. */
export type Environment = Record<string, string | undefined>;

export interface RunOptions {
  readonly env?: Environment;
  /** A scratch folder, unless given. */
  readonly cwd?: string;
  readonly input?: string;
  /** Give it a process group, as a shell would, so that a signal to `-pid` is a Ctrl-C. */
  readonly ownGroup?: boolean;
  /** Only root may choose one. */
  readonly user?: { readonly uid: number; readonly gid: number };
}

export interface Ended {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Running {
  readonly pid: number;
  readonly ended: Promise<Ended>;
  isRunning(): boolean;
  /** Both streams so far. */
  output(): string;
  stop(signal?: NodeJS.Signals): Promise<Ended>;
}

/** The developer's own settings must not reach a server under test, except for the choice of engine. */
const PERSONAL_SETTING = /^(PORT|HOST|DATABASE_URL|KAFKA_.*|OTEL_.*|BYLAW_(?!ENGINE$|OPA$).*)$/;

function environmentWith(env: Environment = {}): Environment {
  const inherited = Object.entries(process.env).filter(([name]) => !PERSONAL_SETTING.test(name));
  return { ...Object.fromEntries(inherited), ...env };
}

/** For a test that starts the built apps by other means: waits for the build, and gives their environment. */
export async function testEnvironment(env?: Environment): Promise<Environment> {
  await shared('build');
  return environmentWith(env);
}

/** Starts a program. It is killed after the test file at the latest. */
export function startProcess(command: string, args: readonly string[], options: RunOptions = {}): Running {
  const env = environmentWith(options.env);
  const child = spawn(command, args, {
    cwd: options.cwd ?? scratchFolder(),
    env,
    detached: options.ownGroup,
    ...options.user,
  });
  child.stdin.on('error', () => undefined).end(options.input);

  const said = { stdout: '', stderr: '', both: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      said[stream] += text;
      said.both += text;
    });
  }
  const ended = new Promise<Ended>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      leftovers.delete(kill);
      resolve({ code, signal, stdout: said.stdout, stderr: said.stderr });
    });
  });
  const pid = child.pid ?? NaN;
  const kill = async () => process.kill(options.ownGroup ? -pid : pid, 'SIGKILL') && ended;
  leftovers.add(kill);
  return {
    pid,
    ended,
    isRunning: () => leftovers.has(kill),
    output: () => said.both,
    stop: (signal = 'SIGTERM') => {
      child.kill(signal);
      return ended;
    },
  };
}

/** Starts the built `bylaw`. */
export async function startCli(args: readonly string[], options?: RunOptions): Promise<Running> {
  await shared('build');
  return startProcess(process.execPath, [join(WORKSPACE, 'apps/cli/bin/bylaw.js'), ...args], options);
}

/** Runs the built `bylaw` to its end. */
export async function runCli(args: readonly string[], options?: RunOptions): Promise<Ended> {
  return (await startCli(args, options)).ended;
}
