import { Controller } from '@nestjs/common';
import { events, routes } from '#contracts';
import { Outbox } from '#skeleton/events';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { ErasureStore } from '../../audit/application/ports.js';

const { decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded } = events;
const TYPES = [decisionRecorded, approvalRequested, approvalResolved, reconciliationRecorded].map(({ type }) => type);

@Controller()
export class EventTailController {
  constructor(
    private readonly outbox: Outbox,
    private readonly erasures: ErasureStore,
  ) {}

  /** An erasure changes every anchor, so each reader takes the log for another one, drops its copy and reads it again. */
  @Serves(routes.eventTail)
  async tail({ query }: Call<typeof routes.eventTail>): Promise<Reply<typeof routes.eventTail>> {
    // Counted first, so that no event from before an erasure can pass for one from after it.
    const erasures = await this.erasures.count();
    const { anchor, last, ...tail } = await this.outbox.tail({ ...query, types: TYPES });
    const marked = (id: string): string => (erasures === 0 ? id : `${id}/${erasures}`);
    return { ...tail, anchor: anchor && marked(anchor), last: last && { ...last, id: marked(last.id) } };
  }
}
