import type { IncomingMessage } from 'node:http';
import { tooLarge } from '#contracts';

/** A body up to this size is held, so that a second replica can be sent it. A decision always is. */
const HELD_BYTES = 1024 * 1024;

/** A client's body on its way to a service: its beginning in memory, and any more still to be read. */
export class RequestBody {
  private readonly held: Buffer[] = [];
  private size = 0;
  private isWhole = false;
  private isSpent = false;

  private constructor(
    private readonly source: AsyncIterator<Buffer, unknown>,
    private readonly limit: number,
  ) {}

  static async begin(request: IncomingMessage, limit: number): Promise<RequestBody> {
    if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
    const body = new RequestBody(request[Symbol.asyncIterator](), limit);
    while (!body.isWhole && body.size <= HELD_BYTES) {
      const chunk = await body.read();
      if (chunk) body.held.push(chunk);
    }
    return body;
  }

  /** All of it, if it is held. */
  get whole(): Buffer | undefined {
    return this.isHeld ? Buffer.concat(this.held) : undefined;
  }

  get isHeld(): boolean {
    return this.isWhole && !this.isSpent;
  }

  get canBeResent(): boolean {
    return !this.isSpent;
  }

  async *chunks(): AsyncGenerator<Buffer> {
    yield* this.held;
    this.isSpent = true;
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  private async read(): Promise<Buffer | undefined> {
    const next = await this.source.next();
    this.isWhole = next.done === true;
    if (next.done) return undefined;
    this.size += next.value.length;
    if (this.size > this.limit) throw tooLarge(this.limit);
    return next.value;
  }
}
