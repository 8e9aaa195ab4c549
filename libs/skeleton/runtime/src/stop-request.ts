import type { Settings } from './settings/index.js';
import { createLogger } from './system.js';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** For what follows the last request: background work, the last spans, and the database. */
const WIND_DOWN_SECONDS = 10;

/** Turns the signals that would end the process into a request to stop in good order. */
export class StopRequest {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  readonly made = new Promise((resolve) => this.signal.addEventListener('abort', resolve));
  private service = 'bylaw';
  private patienceSeconds = 60;

  constructor() {
    // A repeat does not hurry it: under npm, one Ctrl-C arrives twice.
    for (const name of STOP_SIGNALS) process.on(name, () => this.make());
    // A terminal or a pipe that has gone must not cut the stop short.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  }

  /** Sets the deadline for a service that drains its requests as the settings say. */
  allowFor(service: string, { BYLAW_SHUTDOWN_DELAY, BYLAW_SHUTDOWN_TIMEOUT }: Settings): void {
    this.service = service;
    this.patienceSeconds = BYLAW_SHUTDOWN_DELAY + BYLAW_SHUTDOWN_TIMEOUT + WIND_DOWN_SECONDS;
  }

  make(): void {
    this.controller.abort();
    setTimeout(() => {
      createLogger(this.service, 'error').error({ seconds: this.patienceSeconds }, 'Gave up stopping in good order');
      process.exit(1);
    }, this.patienceSeconds * 1000).unref();
  }
}
