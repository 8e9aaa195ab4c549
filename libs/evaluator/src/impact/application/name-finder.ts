import { Injectable } from '@nestjs/common';
import type { Principal, UnseenNames } from '#contracts';
import type { EntityProgram } from '#language';
import { unreadableIn } from '../../decisions/domain/decision.js';
import { factsOf } from '../../decisions/domain/request.js';
import { DecisionLog } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import type { Draft } from '../../replay/domain/job.js';
import { NameSearch } from '../domain/unseen-names.js';

/** A name that is misspelt is in no decision, so without a bound it would cost a reading of the whole log. */
const NEWEST_DECISIONS = 10_000;

/** Finds what a draft's rules read, and applications never send. */
@Injectable()
export class NameFinder {
  constructor(
    private readonly log: DecisionLog,
    private readonly current: ModelSource,
  ) {}

  async unseenIn({ programs, untouched }: Draft, reader: Principal): Promise<UnseenNames> {
    const found = [];
    for (const program of programs) {
      if (program.kind === 'entity' && !untouched.includes(program.name))
        found.push(await this.search(program, reader));
    }
    return found.flat();
  }

  private async search(program: EntityProgram, reader: Principal): Promise<UnseenNames> {
    const search = new NameSearch(program);
    const { book } = await this.current.read();
    const filter = { entity: program.name };
    const sort = [{ field: 'createdAt', descending: true }] as const;
    const [oldest] = (await this.log.list({ filter, sort, page: NEWEST_DECISIONS, limit: 1 })).items;
    for await (const decisions of this.log.scan({ ...filter, since: oldest?.now })) {
      for (const decision of decisions) search.add(factsOf(decision), unreadableIn(decision, reader, book));
      if (search.isDone) break;
    }
    return search.result();
  }
}
