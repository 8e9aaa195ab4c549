import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { CountRowHits } from '../application/count-row-hits.js';
import { EvaluateTable } from '../application/evaluate-table.js';

const { countRowHits, evaluateTable } = routes;

@Controller()
export class TablesController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(evaluateTable)
  evaluate({ body, query }: Call<typeof evaluateTable>): Promise<Reply<typeof evaluateTable>> {
    return this.queries.execute(new EvaluateTable(body, query.version));
  }

  @Serves(countRowHits)
  hits({ params, query, principal }: Call<typeof countRowHits>): Promise<Reply<typeof countRowHits>> {
    return this.queries.execute(new CountRowHits(params.name, query.latest, principal));
  }
}
