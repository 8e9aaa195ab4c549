import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { mapPage, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { decisionResource } from '../../decisions/adapters/resources.js';
import { ExportDecisions, ListDecisions, ReadDecision } from '../application/read-log.js';
import { exportOf } from './log-export.js';

const { listDecisions, getDecision, exportDecisions } = routes;

@Controller()
export class LogController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(listDecisions)
  async list({ query, principal }: Call<typeof listDecisions>): Promise<Reply<typeof listDecisions>> {
    return mapPage(await this.queries.execute(new ListDecisions(query, principal)), (entry) => decisionResource(entry));
  }

  @Serves(getDecision)
  async get({ params, principal }: Call<typeof getDecision>): Promise<Reply<typeof getDecision>> {
    return decisionResource(await this.queries.execute(new ReadDecision(params.id, principal)));
  }

  @Serves(exportDecisions)
  async export({ query, principal, accept }: Call<typeof exportDecisions>): Promise<Reply<typeof exportDecisions>> {
    const format = query.format ?? (accept?.includes('text/csv') ? 'csv' : 'jsonl');
    return exportOf(await this.queries.execute(new ExportDecisions(query.filter, principal)), format);
  }
}
