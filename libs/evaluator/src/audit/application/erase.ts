import { randomBytes } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { events, type ErasureRequest, type ErasureView, type Principal, type Resource } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, UnitOfWork } from '#skeleton/runtime';
import { Erasure } from '../domain/erasure.js';
import { VersionSealer } from './model-versions.js';
import { EntryStore, ERASERS, ErasureStore, type Eraser } from './ports.js';
import { Sealer } from './sealer.js';

export const ERASURE = 'erasure';

export class Erase extends Command<Resource<ErasureView>> {
  constructor(
    readonly request: ErasureRequest,
    readonly administrator: Principal,
  ) {
    super();
  }
}

/** It works in short transactions and stores the id nowhere, so one that breaks off is finished by asking again. */
@CommandHandler(Erase)
export class EraseHandler implements ICommandHandler<Erase> {
  constructor(
    @Inject(ERASERS) private readonly erasers: readonly Eraser[],
    private readonly erasures: ErasureStore,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    private readonly versions: VersionSealer,
    private readonly work: UnitOfWork,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ request, administrator }: Erase): Promise<Resource<ErasureView>> {
    await this.sealer.catchUp();
    await this.versions.catchUp();
    const id = this.ids.next();
    const erasure = new Erasure(request, `erased-${randomBytes(6).toString('hex')}`);
    const record = {
      createdAt: this.clock.now().toISOString(),
      by: erasure.isPerson(administrator.id) ? erasure.pseudonym : administrator.id,
      of: erasure.entity === undefined ? ('actor' as const) : ('record' as const),
      entity: erasure.entity ?? null,
      pseudonym: erasure.pseudonym,
      reason: erasure.fromReason(request.reason),
    };
    // It goes on record first, so that nothing is ever changed without one.
    await this.sealer.sealEntries(async () => this.entries.add(ERASURE, [await this.erasures.add(id, record)]));

    const rows: Record<string, number> = {};
    for (const eraser of this.erasers) {
      for (const [what, count] of Object.entries(await eraser.erase(erasure))) rows[what] = (rows[what] ?? 0) + count;
    }
    await this.work.transaction(async () => {
      await this.erasures.finish(id, rows);
      await this.publisher.publish(events.auditErased, { subject: id, data: { erasureId: id, ...record, rows } });
    });
    return { id, attributes: { ...record, rows } };
  }
}
