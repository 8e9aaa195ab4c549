import { Refusal } from '#contracts';

const LEAST_ROOM = 64 * 2 ** 20;
const BODIES_OF_FULL_SIZE = 4;

/** Bounds the bodies that one route holds while it works, so that a slow database cannot fill the memory with them. */
export class Intake {
  private room: number;

  constructor(bodyLimit: number) {
    this.room = Math.max(LEAST_ROOM, BODIES_OF_FULL_SIZE * bodyLimit);
  }

  async holding(bytes: number, work: () => Promise<void>): Promise<void> {
    if (bytes > this.room) {
      throw new Refusal('UNAVAILABLE', 'Too many requests to this route are still being worked on.', { retryAfter: 1 });
    }
    this.room -= bytes;
    try {
      await work();
    } finally {
      this.room += bytes;
    }
  }
}
