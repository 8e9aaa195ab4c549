import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { mapPage, pathOf, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { FindRecords } from '../application/find-records.js';
import { ExportHistory, ReadHistory } from '../application/read-history.js';
import { historyExportOf } from './history-export.js';

const { findRecords, getRecordHistory, exportRecordHistory } = routes;

@Controller()
export class HistoryController {
  constructor(private readonly queries: QueryBus) {}

  @Serves(findRecords)
  async find({ query }: Call<typeof findRecords>): Promise<Reply<typeof findRecords>> {
    return mapPage(await this.queries.execute(new FindRecords(query)), (attributes) => {
      const { entity, recordId: id } = attributes;
      return { id: `${entity}/${id}`, attributes, links: { history: pathOf(getRecordHistory, { entity, id }) } };
    });
  }

  @Serves(getRecordHistory)
  async get({ params, query, principal }: Call<typeof getRecordHistory>): Promise<Reply<typeof getRecordHistory>> {
    const record = { entity: params.entity, recordId: params.id };
    return mapPage(await this.queries.execute(new ReadHistory(record, query, principal)), (entry) => {
      const { decisionId, approvalId } = entry.attributes;
      const approval = approvalId === null ? undefined : { approval: pathOf(routes.getApproval, { id: approvalId }) };
      return { ...entry, links: { decision: pathOf(routes.getDecision, { id: decisionId }), ...approval } };
    });
  }

  @Serves(exportRecordHistory)
  async export({ params, principal }: Call<typeof exportRecordHistory>): Promise<Reply<typeof exportRecordHistory>> {
    const record = { entity: params.entity, recordId: params.id };
    return historyExportOf(await this.queries.execute(new ExportHistory(record, principal)));
  }
}
