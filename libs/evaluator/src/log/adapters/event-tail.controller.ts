import { Controller } from '@nestjs/common';
import { events, routes } from '#contracts';
import { Database } from '#skeleton/database';
import { readOutboxTail } from '#skeleton/events';
import { Serves, type Call, type Reply } from '#skeleton/http';

const { decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded } = events;
const TYPES = [decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded].map(({ type }) => type);

@Controller()
export class EventTailController {
  constructor(private readonly database: Database) {}

  @Serves(routes.eventTail)
  tail({ query }: Call<typeof routes.eventTail>): Promise<Reply<typeof routes.eventTail>> {
    return readOutboxTail(this.database, { ...query, types: TYPES });
  }
}
