/**
 * Lets requests go on a few at a time, once the event loop has read all that has arrived. A batch takes each step
 * together, while its code is in the processor's caches. And the database stores one batch while the next is worked
 * on, where a single crowd would have the two wait for each other. A request that comes alone is not held up.
 */
export class RequestBatcher {
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly size: number) {}

  join(): Promise<void> {
    return new Promise((resolve) => {
      if (this.waiting.push(resolve) === 1) setImmediate(this.release);
    });
  }

  private readonly release = (): void => {
    for (const resolve of this.waiting.splice(0, this.size)) resolve();
    if (this.waiting.length > 0) setImmediate(this.release);
  };
}
