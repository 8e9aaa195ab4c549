import { Controller } from '@nestjs/common';
import { events, routes } from '#contracts';
import { Outbox } from '#skeleton/events';
import { Serves, type Call, type Reply } from '#skeleton/http';

const { decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded } = events;
const TYPES = [decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded].map(({ type }) => type);

@Controller()
export class EventTailController {
  constructor(private readonly outbox: Outbox) {}

  @Serves(routes.eventTail)
  tail({ query }: Call<typeof routes.eventTail>): Promise<Reply<typeof routes.eventTail>> {
    return this.outbox.tail({ ...query, types: TYPES });
  }
}
