import type { Page, QueryOf, RelationshipChangeSet, RelationshipEvent, RelationshipTally, Resource } from '#contracts';
import type { routes, StoredRelationship } from '#contracts';
import type { Crossing, Walk } from '../domain/walk.js';

export abstract class RelationshipGraph {
  /**
   * For each walk, the relationships that it read, in order, all as they stood at one moment. A walk leaves each
   * place once, and stops when it arrives or has read one more than `bound`. Nothing may be cached.
   */
  abstract walk(walks: readonly Walk[], now: string, bound: number): Promise<Crossing[][]>;
}

export type Authorship = Pick<RelationshipEvent, 'by' | 'requestId'>;
export type RelationshipQuery = QueryOf<typeof routes.listRelationships>;
export type HistoryQuery = QueryOf<typeof routes.listRelationshipEvents>;

export abstract class RelationshipStore {
  /** Makes the changes and records them, atomically. Each relationship is named at most once. */
  abstract apply(changes: RelationshipChangeSet, author: Authorship): Promise<Omit<RelationshipTally, 'unchanged'>>;
  abstract list(query: RelationshipQuery, now: Date): Promise<Page<Resource<StoredRelationship>>>;
  abstract history(query: HistoryQuery): Promise<Page<Resource<RelationshipEvent>>>;
}
