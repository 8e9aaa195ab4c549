import { Injectable } from '@nestjs/common';
import { routes } from '#contracts';
import { Logger, Peers } from '#skeleton/runtime';

/** The model's version after the last change through this gateway. Passed on, it lets a client read its own writes. */
@Injectable()
export class PublishedVersion {
  value = 0;
  private asked = 0;
  private answered = 0;

  constructor(
    private readonly peers: Peers,
    private readonly logger: Logger,
  ) {}

  /** It never rejects: the change stands, and evaluators learn of it in other ways too. */
  async refresh(): Promise<void> {
    const turn = ++this.asked;
    try {
      const { semanticVersion } = await this.peers.call(routes.currentVersion, {});
      // The latest answer rather than the highest, since a registry that is restored from a backup goes back.
      if (turn < this.answered) return;
      this.answered = turn;
      this.value = semanticVersion;
    } catch (error) {
      this.logger.warn({ err: error }, 'The version after a change could not be read');
    }
  }
}
