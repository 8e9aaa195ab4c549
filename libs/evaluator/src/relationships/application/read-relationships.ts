import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Page, RelationshipEvent, Resource, StoredRelationship } from '#contracts';
import { Clock } from '#skeleton/runtime';
import { RelationshipStore, type HistoryQuery, type RelationshipQuery } from './ports.js';

export class ListRelationships extends Query<Page<Resource<StoredRelationship>>> {
  constructor(readonly query: RelationshipQuery) {
    super();
  }
}

@QueryHandler(ListRelationships)
export class ListRelationshipsHandler implements IQueryHandler<ListRelationships> {
  constructor(
    private readonly store: RelationshipStore,
    private readonly clock: Clock,
  ) {}

  execute({ query }: ListRelationships): Promise<Page<Resource<StoredRelationship>>> {
    return this.store.list(query, this.clock.now());
  }
}

export class ListRelationshipEvents extends Query<Page<Resource<RelationshipEvent>>> {
  constructor(readonly query: HistoryQuery) {
    super();
  }
}

@QueryHandler(ListRelationshipEvents)
export class ListRelationshipEventsHandler implements IQueryHandler<ListRelationshipEvents> {
  constructor(private readonly store: RelationshipStore) {}

  execute({ query }: ListRelationshipEvents): Promise<Page<Resource<RelationshipEvent>>> {
    return this.store.history(query);
  }
}
