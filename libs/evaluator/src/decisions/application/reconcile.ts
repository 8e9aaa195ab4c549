import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { events, type Principal, type ResultOf, type routes, type StoredRecord } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { asActor } from '../domain/actor.js';
import { reconcilableFields } from '../domain/drift.js';
import type { Answers } from '../domain/withhold.js';
import { ComputationRunner } from './computation-runner.js';

type Reconciliation = ResultOf<typeof routes.reconcile>;

export class Reconcile extends Command<Answers<Reconciliation>> {
  constructor(
    readonly request: { readonly entity: string; readonly records: readonly StoredRecord[] },
    readonly principal: Principal,
    readonly version: number | undefined,
  ) {
    super();
  }
}

@CommandHandler(Reconcile)
export class ReconcileHandler implements ICommandHandler<Reconcile> {
  constructor(
    private readonly current: ModelSource,
    private readonly runner: ComputationRunner,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ request, principal, version }: Reconcile): Promise<Answers<Reconciliation>> {
    const model = await this.current.read(version);
    const { book } = model;
    const entity = book.entity(request.entity);
    const [id, now] = [this.ids.next(), this.clock.now().toISOString()];
    const input = { ...request, reader: asActor(principal), now };
    const { result: records, storable } = await this.runner.run(model, { name: 'reconcile', input }, request.records);

    const summary = { entity: entity.name, semanticVersion: book.semanticVersion, checked: records.length };
    const drift = records.flatMap(({ recordId, drift }) =>
      drift.map(({ field, resolution }) => ({ recordId, field, resolution })),
    );
    await this.publisher.publish(events.reconciliationRecorded, {
      subject: id,
      data: { reconciliationId: id, ...summary, createdAt: now, fields: reconcilableFields(entity), drift },
    });
    const drifted = records.filter(({ flags, patches }) => flags.length + Object.keys(patches).length > 0).length;
    const result = { id, attributes: { ...summary, drifted, records } };
    return { result, storable: storable && { id, attributes: { ...result.attributes, records: storable } } };
  }
}
