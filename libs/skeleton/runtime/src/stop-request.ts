const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PATIENCE_SECONDS = 60;

/** Turns the signals that would end the process into a request to stop in good order. */
export class StopRequest {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  readonly made = new Promise((resolve) => this.signal.addEventListener('abort', resolve));

  constructor() {
    // A repeat does not hurry it: under npm, one Ctrl-C arrives twice.
    for (const name of SIGNALS) process.on(name, () => this.make());
    // A terminal or a pipe that has gone must not cut the stop short.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  }

  make(): void {
    this.controller.abort();
    setTimeout(() => {
      console.error(`bylaw: Gave up stopping in good order after ${PATIENCE_SECONDS} s.`);
      process.exit(1);
    }, PATIENCE_SECONDS * 1000).unref();
  }
}
