import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Principal, ResultOf, routes } from '#contracts';
import type { Decision } from '../../decisions/domain/decision.js';
import { DecisionLog } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import { tableNamed } from '../domain/answer.js';
import { entitiesReading, rowsHitIn } from '../domain/row-counts.js';

type RowHits = ResultOf<typeof routes.countRowHits>;

const PAGE = 250;

export class CountRowHits extends Query<RowHits> {
  constructor(
    readonly table: string,
    /** How many decisions to look at, in all. */
    readonly latest: number,
    readonly reader: Principal,
  ) {
    super();
  }
}

/** The log holds no row numbers, which would lose their meaning with the next edit. So its requests are asked again. */
@QueryHandler(CountRowHits)
export class CountRowHitsHandler implements IQueryHandler<CountRowHits> {
  constructor(
    private readonly current: ModelSource,
    private readonly log: DecisionLog,
  ) {}

  async execute({ table, latest, reader }: CountRowHits): Promise<RowHits> {
    const { book } = await this.current.read();
    const hits = new Array<number>(tableNamed(book, table).rowCount).fill(0);
    const entities = entitiesReading(book, table);
    let decisions = 0;
    for (const entity of entities) {
      for await (const logged of this.newestOf(entity, Math.ceil(latest / entities.length))) {
        const rows = rowsHitIn(book, table, logged, reader);
        if (rows) decisions++;
        for (const row of rows ?? []) hits[row - 1] = (hits[row - 1] ?? 0) + 1;
        // Decisions share this thread.
        await nextTurn();
      }
    }
    return { id: table, attributes: { semanticVersion: book.semanticVersion, entities, decisions, hits } };
  }

  private async *newestOf(entity: string, most: number): AsyncIterable<Decision> {
    const [limit, sort] = [Math.min(PAGE, most), [{ field: 'createdAt' as const, descending: true }]];
    const seen = new Set<string>();
    // A page of large decisions comes in parts, and one that is logged meanwhile moves the others down.
    for (let read = 0; read < most;) {
      const paging = { page: Math.floor(read / limit) + 1, skip: read % limit, limit, sort };
      const { items } = await this.log.list({ ...paging, filter: { entity } });
      if (items.length === 0) return;
      for (const decision of items.slice(0, most - read)) {
        if (!seen.has(decision.id)) yield decision;
        seen.add(decision.id);
      }
      read += items.length;
    }
  }
}
