/** Aborts a request when one step of it takes too long, or when the caller's signal says so. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor(
    private readonly milliseconds: number,
    private readonly caller?: AbortSignal,
  ) {}

  /** The clock runs only during a step, so a slow reader of a long download is not cut off. */
  async during<T>(step: () => Promise<T>): Promise<T> {
    const cancel = (): void => this.controller.abort(this.caller?.reason);
    const timer = setTimeout(() => {
      this.controller.abort(new DOMException(`no answer within ${this.milliseconds} ms`, 'TimeoutError'));
    }, this.milliseconds);
    if (this.caller?.aborted) cancel();
    this.caller?.addEventListener('abort', cancel);
    try {
      return await step();
    } finally {
      clearTimeout(timer);
      this.caller?.removeEventListener('abort', cancel);
    }
  }

  async *chunksOf(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    try {
      while (reader) {
        const { done, value } = await this.during(() => reader.read());
        if (done) return;
        yield value;
      }
    } finally {
      await reader?.cancel().catch(() => undefined);
    }
  }
}

export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
    function wake(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    }
  });
}
