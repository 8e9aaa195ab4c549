import { Injectable } from '@nestjs/common';
import { Refusal, routes, type LoggedDecision, type Principal, type Resource } from '#contracts';
import { loadModel } from '#language';
import { Peers } from '#skeleton/runtime';
import { logEntryOf, withConditionsOf, type Decision } from '../../decisions/domain/decision.js';
import { lacksCondition } from '../../decisions/domain/restrictions.js';
import { ModelSource } from '../../model/application/ports.js';
import { Rulebook } from '../../model/domain/rulebook.js';

export type LogEntry = Resource<LoggedDecision>;

const MOST_KEPT_VERSIONS = 16;

/** Shows logged decisions to a reader. A value is concealed if today's model restricts it, or that of its day did. */
@Injectable()
export class LogView {
  private readonly versions = new Map<number, Rulebook>();

  constructor(
    private readonly current: ModelSource,
    private readonly peers: Peers,
  ) {}

  /** Gives a function that shows any of these decisions. */
  async of(decisions: readonly Decision[], reader: Principal): Promise<(decision: Decision) => LogEntry> {
    const { book } = await this.current.read();
    const earlier = new Map<number, Rulebook | undefined>([[book.semanticVersion, undefined]]);
    for (const { semanticVersion, restrictions } of decisions) {
      if (earlier.has(semanticVersion) || !restrictions.some(lacksCondition)) continue;
      earlier.set(semanticVersion, await this.bookOf(semanticVersion));
    }
    return (decision) => {
      const then = earlier.get(decision.semanticVersion);
      return {
        id: decision.id,
        attributes: logEntryOf(then ? withConditionsOf(then, decision) : decision, reader, book),
      };
    };
  }

  /** Nothing while the registry is away: the log can still be read, with those values concealed. */
  private async bookOf(version: number): Promise<Rulebook | undefined> {
    const kept = this.versions.get(version);
    if (kept) return kept;
    try {
      const { concepts } = (await this.peers.call(routes.getVersion, { params: { version } })).attributes;
      const model = loadModel(concepts);
      const entities = concepts.filter(({ type }) => type === 'Entity');
      const book = new Rulebook(
        version,
        entities.flatMap(({ name }) => model.programIfValid(name) ?? []),
        {},
      );
      if (this.versions.size >= MOST_KEPT_VERSIONS) this.versions.clear();
      this.versions.set(version, book);
      return book;
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }
}
