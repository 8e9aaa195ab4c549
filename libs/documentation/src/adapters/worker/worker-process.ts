import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { refusalFrom } from '#contracts';
import type { TaskControl } from '../../application/ports.js';
import { GenerationFailure } from '../../domain/policies.js';
import { OUT_OF_MEMORY, OUT_OF_TIME, type TaskRequest, type Report, type Stage, type Tasks } from './protocol.js';

const ENTRY = fileURLToPath(new URL('worker.js', import.meta.url));
const IDLE_MS = 30_000;
const HEAP_MIB = 1536;
/** What a large PDF took is not given back, and must not count against the next task. */
const RETIRING_MIB = 1024;
/** The process bounds its own processor time. This many times as long on the clock, and it is taken to hang. */
const HANG_FACTOR = 20;
const STARTING: Stage = { name: 'Starting', seconds: 10, share: 0 };

/**
 * A child process that does one task at a time. It starts when needed and ends when idle. A thread would not do:
 * native code that runs away in one can be neither stopped nor bounded.
 */
export class WorkerProcess {
  private readonly inTurn = pLimit(1);
  private child: ChildProcess | undefined;
  private idle: NodeJS.Timeout | undefined;

  run<Name extends keyof Tasks>(request: TaskRequest<Name>, control?: TaskControl): Promise<Tasks[Name]['output']> {
    return this.inTurn(async () => {
      control?.signal.throwIfAborted();
      clearTimeout(this.idle);
      try {
        return await this.supervise<Name>((this.child ??= this.start()), request, control);
      } finally {
        this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
      }
    });
  }

  /** Starts it ahead of need. If that fails, the first real task will say why. */
  prepare(): void {
    if (!this.child) this.run({ task: 'prepare', input: undefined }).catch(() => undefined);
  }

  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private start(): ChildProcess {
    const child = fork(ENTRY, {
      // It inherits no secret, and nothing that could make one machine's output differ from another's.
      env: { TZ: 'UTC', LC_ALL: 'C' },
      execArgv: [`--max-old-space-size=${HEAP_MIB}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    return child.on('error', forget).on('exit', forget);
  }

  private supervise<Name extends keyof Tasks>(
    child: ChildProcess,
    request: TaskRequest<Name>,
    control?: TaskControl,
  ): Promise<Tasks[Name]['output']> {
    return new Promise((resolve, reject) => {
      let deadline: NodeJS.Timeout | undefined;
      let stage = STARTING;
      let stderr = '';
      const finish = (): void => {
        clearTimeout(deadline);
        child.off('message', onReport).off('close', onClose).off('error', kill).stderr?.off('data', onStderr);
        control?.signal.removeEventListener('abort', onAbort);
      };
      const kill = (error: Error): void => {
        finish();
        this.stop();
        reject(error);
      };
      const begin = (next: Stage): void => {
        stage = next;
        clearTimeout(deadline);
        deadline = setTimeout(() => kill(new Error(`${next.name} hangs.`)), HANG_FACTOR * next.seconds * 1000);
        control?.onProgress(next.share);
      };
      const onReport = (report: Report<Tasks[Name]['output']>): void => {
        if (report.kind === 'stage') begin(report);
        else if (report.kind === 'done') {
          finish();
          if (report.residentMib > RETIRING_MIB) this.stop();
          resolve(report.output);
        } else {
          finish();
          reject(errorOf(report));
        }
      };
      const onAbort = (): void => kill(new Error('The work was called off.'));
      const onStderr = (chunk: Buffer): void => void (stderr = (stderr + chunk.toString()).slice(-20_000));
      const onClose = (code: number | null, signal: string | null): void =>
        kill(overrunOf(stage, stderr) ?? new Error(`The worker ended (${String(signal ?? code)}). ${stderr}`));

      child.on('message', onReport).on('close', onClose).on('error', kill).stderr?.on('data', onStderr);
      control?.signal.addEventListener('abort', onAbort);
      begin(STARTING);
      child.send(request);
    });
  }
}

function overrunOf({ name, seconds }: Stage, stderr: string): Error | undefined {
  if (stderr.includes(OUT_OF_MEMORY)) return new GenerationFailure('MEMORY_LIMIT', `${name} took too much memory.`);
  if (!stderr.includes(OUT_OF_TIME)) return undefined;
  return new GenerationFailure('TIME_LIMIT', `${name} took longer than the limit of ${seconds} s.`);
}

function errorOf(report: Report & { kind: 'refusal' | 'failure' | 'fault' }): Error {
  if (report.kind === 'refusal') return refusalFrom(report);
  return report.kind === 'failure' ? new GenerationFailure(report.code, report.message) : new Error(report.message);
}
