const BAR_WIDTH = 24;
/** In a log, a line for each of this many parts. */
const STEPS = 5;

/** Progress on standard error: a bar on a terminal, and a few plain lines anywhere else. */
export class Progress {
  private step = 0;

  constructor(private readonly label: string) {}

  show(done: number, total: number): void {
    if (total === 0) return;
    const share = Math.min(done / total, 1);
    const figures = `${Math.floor(share * 100)}% (${done} of ${total})`;
    const step = Math.floor(share * STEPS);
    if (process.stderr.isTTY) {
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      process.stderr.write(`\r${this.label} ${bar} ${figures}`);
    } else if (step > this.step) {
      process.stderr.write(`${this.label}: ${figures}\n`);
    }
    this.step = step;
  }

  end(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\u001b[K');
  }
}
