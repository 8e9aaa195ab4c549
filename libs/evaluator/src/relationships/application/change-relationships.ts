import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { RelationshipChangeSet, RelationshipTally, Resource } from '#contracts';
import { Ids } from '#skeleton/runtime';
import type { Caller } from '../../decisions/application/judge.js';
import { withoutRepeats } from '../domain/change-set.js';
import { RelationshipStore } from './ports.js';

export class ChangeRelationships extends Command<Resource<RelationshipTally>> {
  constructor(
    readonly changes: RelationshipChangeSet,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ChangeRelationships)
export class ChangeRelationshipsHandler implements ICommandHandler<ChangeRelationships> {
  constructor(
    private readonly store: RelationshipStore,
    private readonly ids: Ids,
  ) {}

  async execute({
    changes,
    caller: { principal, requestId },
  }: ChangeRelationships): Promise<Resource<RelationshipTally>> {
    const { added, changed, removed } = await this.store.apply(withoutRepeats(changes), {
      by: principal.id,
      requestId,
    });
    const unchanged = changes.add.length + changes.remove.length - added - changed - removed;
    return { id: this.ids.next(), attributes: { added, changed, removed, unchanged } };
  }
}
