import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import pLimit from 'p-limit';
import type { Piscina } from 'piscina';
import { Refusal, refusalData, refusalFrom, type RefusalData } from '#contracts';
import { messageOf } from './system.js';

/** One core is left to the requests that stay on the main thread. */
const THREADS = Math.min(Math.max(availableParallelism() - 1, 1), 4);
const MOST_WAITING = 32;
const IDLE_MS = 60_000;
const HEAP_MIB = 1024;
const NICENESS = 5;

/** An error would lose its class on the way between threads. */
type Settled<Value> = { readonly value: Value } | { readonly refusal: RefusalData } | { readonly failure: string };

interface Envelope<Task> {
  readonly task: Task;
  readonly port: MessagePort;
}

export interface RunOptions<Question> {
  /** For the wait for a thread, and then again for the work. */
  readonly deadlineMs: number;
  /** What to refuse with when the work was cut off. */
  readonly overdue: () => Refusal;
  /** Gives the thread what only the main one has, such as the database. */
  readonly answer: (question: Question) => unknown;
}

/** Keeps long computations off the main thread. Threads start when they are needed, and end when they are idle. */
export class ThreadPool<Task, Question> {
  readonly #turns = pLimit(THREADS);
  #piscina: Promise<Piscina> | undefined;

  /** The default export of `script` is made by `threadEntry`. */
  constructor(private readonly script: URL) {}

  async run<Result>(task: Task, options: RunOptions<Question>): Promise<Result> {
    const busy = (): Refusal =>
      new Refusal('UNAVAILABLE', 'Too many large requests are waiting. Ask again shortly.', { retryAfter: 1 });
    if (this.#turns.pendingCount >= MOST_WAITING) throw busy();
    const waiting = AbortSignal.timeout(options.deadlineMs);
    return this.#turns(() => (waiting.aborted ? Promise.reject(busy()) : this.runNow<Result>(task, options)));
  }

  async close(): Promise<void> {
    await (await this.#piscina)?.destroy();
  }

  private async runNow<Result>(task: Task, { deadlineMs, overdue, answer }: RunOptions<Question>): Promise<Result> {
    const piscina = await (this.#piscina ??= this.start());
    const { port1: near, port2: port } = new MessageChannel();
    let failedAnswer: unknown;
    const reply = async (question: Question): Promise<unknown> => {
      try {
        return await answer(question);
      } catch (error) {
        // What comes back from the thread is only a copy, which would not be known for an outage.
        throw (failedAnswer = error);
      }
    };
    near.on('message', (question: Question) => void settle(() => reply(question)).then((one) => near.postMessage(one)));
    const signal = AbortSignal.timeout(deadlineMs);
    // The script goes with the task. One that a thread fails to load as it starts would leave the task waiting.
    const options = { filename: this.script.href, signal, transferList: [port] };
    try {
      return valueOf((await piscina.run({ task, port }, options)) as Settled<Result>);
    } catch (error) {
      throw failedAnswer ?? (signal.aborted && !(error instanceof Refusal) ? overdue() : error);
    } finally {
      near.close();
    }
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    const piscina = new Piscina({
      ...{ minThreads: 0, maxThreads: THREADS, idleTimeout: IDLE_MS },
      ...{ niceIncrement: NICENESS, resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB }, recordTiming: false },
    });
    // A thread that fails between two tasks is replaced, and concerns no request.
    return piscina.on('error', () => undefined);
  }
}

const partNumbers = new WeakMap<object, number>();
let lastPartNumber = 0;

/** The objects that a task names by number. Each keeps its number, so a thread asks only for those that it lacks. */
export class NumberedParts {
  readonly #byNumber = new Map<number, object>();

  readonly numberOf = (part: object): number => {
    const number = partNumbers.get(part) ?? ++lastPartNumber;
    partNumbers.set(part, number);
    this.#byNumber.set(number, part);
    return number;
  };

  get(number: number): object | undefined {
    return this.#byNumber.get(number);
  }
}

/** Puts a question to the main thread. */
export type Ask<Question> = <Answer>(question: Question) => Promise<Answer>;

export function threadEntry<Task, Question>(
  perform: (task: Task, ask: Ask<Question>) => unknown,
): (envelope: Envelope<Task>) => Promise<Settled<unknown>> {
  return ({ task, port }) => {
    // Answers carry no id, so questions go one at a time.
    const inTurn = pLimit(1);
    const ask = <Answer>(question: Question): Promise<Answer> =>
      inTurn(async () => {
        port.postMessage(question);
        const [answer] = (await once(port, 'message')) as [Settled<Answer>];
        return valueOf(answer);
      });
    return settle(() => perform(task, ask));
  };
}

async function settle(work: () => unknown): Promise<Settled<unknown>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: refusalData(error) };
    return { failure: (error instanceof Error && error.stack) || messageOf(error) };
  }
}

function valueOf<Value>(settled: Settled<Value>): Value {
  if ('value' in settled) return settled.value;
  throw 'refusal' in settled ? refusalFrom(settled.refusal) : new Error(`In another thread: ${settled.failure}`);
}
