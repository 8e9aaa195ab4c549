import type { DataSource, EntityMetadata, EntitySubscriberInterface, ObjectLiteral } from 'typeorm';
import { mappingsOf } from '../writes/concern.js';
import { GovernedTable } from '../writes/governed-table.js';
import { Judge, type Client } from '../writes/judge.js';
import { Operation } from '../writes/operation.js';
import { intercept, noteAnnouncement } from './interception.js';
import { EntityMapping } from './mapping.js';
import type { SubscriberOptions } from './options.js';
import { SaveFollower } from './save-follower.js';

interface EntityEvent {
  readonly metadata: EntityMetadata;
  readonly entity?: ObjectLiteral | undefined;
}

/** Puts each write of the governed entities to Bylaw, before its transaction commits. */
export class BylawSubscriber implements EntitySubscriberInterface<ObjectLiteral> {
  private constructor(
    private readonly tables: readonly GovernedTable[],
    /** Rejects if the model lacks one of the entities, or has a field that no column holds. */
    readonly ready: Promise<void>,
  ) {}

  /** The data source is typed by its shape, so that any copy of TypeORM fits. */
  static attach(
    dataSource: { readonly isInitialized: boolean; readonly subscribers: object[] },
    client: Client,
    options: SubscriberOptions,
  ): BylawSubscriber {
    const source = dataSource as DataSource;
    if (!source.isInitialized) throw new TypeError('Attach Bylaw after initialize(), which resets the subscribers.');
    const isPostgres = source.options.type === 'postgres';
    const judge = new Judge(client, options);
    const governed = options.entities.map(({ target }) => source.getMetadata(target));
    const tables = options.entities.map((entity) => {
      const mapping = new EntityMapping(source.getMetadata(entity.target), source.driver);
      return new GovernedTable(mapping, entity, judge, isPostgres ? mapping.rowTest(governed) : undefined);
    });
    const follower = isPostgres ? undefined : new SaveFollower(tables);
    const subscriber = new BylawSubscriber(tables, judge.check(tables));
    source.subscribers.push(subscriber);
    // The follower's hooks become the subscriber's own, so that taking that off the data source ends them too.
    if (follower) return Object.assign(subscriber, follower.hooks);
    intercept(source, ({ subscribers }) =>
      subscribers.flatMap((each) => (each instanceof BylawSubscriber ? each.tables : [])),
    );
    return subscriber;
  }

  /** On PostgreSQL the events tell which object a row is, for `only` and for patches. A new row has its key afterwards. */
  afterInsert = ({ metadata, entity }: EntityEvent): void => {
    for (const table of this.tables) {
      const mapping = table.mapping as EntityMapping;
      const key = entity && mapping.metadata.tablePath === metadata.tablePath && mapping.keyOf(entity);
      if (key) Operation.current?.link(mapping, key, entity);
    }
  };
  beforeInsert = ({ metadata }: EntityEvent): void => {
    const mappings = this.tables.flatMap(mappingsOf) as EntityMapping[];
    if (mappings.some((mapping) => mapping.metadata.tablePath === metadata.tablePath)) noteAnnouncement();
  };
  beforeUpdate = (event: EntityEvent): void => {
    this.beforeInsert(event);
    this.afterInsert(event);
  };
  beforeRemove = this.beforeUpdate;
  beforeSoftRemove = this.beforeUpdate;
  beforeRecover = this.beforeUpdate;
}
