import type { BylawEvent, DataOf, EventKind } from '#contracts';
import type { TraceContext } from '#skeleton/runtime';

export interface NewEvent<Kind extends EventKind> {
  readonly data: DataOf<Kind>;
  /** What the event is about, such as an id. */
  readonly subject?: string;
  /** The trace that caused it, where that is not the one under way. */
  readonly trace?: TraceContext | undefined;
}

export abstract class EventPublisher {
  /** The events commit with the transaction under way, or not at all. */
  abstract publish<Kind extends EventKind>(kind: Kind, ...events: readonly NewEvent<Kind>[]): Promise<void>;
}

export interface Subscription<Kind extends EventKind = EventKind> {
  /** Unique and stable: a shared subscription's progress is stored under it. */
  readonly name: string;
  readonly kind: Kind;
  /**
   * `shared`: one replica handles each event, and none is missed, even across restarts.
   * `every-replica`: each replica hears of what happens while it runs.
   */
  readonly delivery: 'shared' | 'every-replica';
  /**
   * Delivery is at least once: where this rejects, the same events come again. From Kafka, only events about one
   * subject keep their order, and one that keeps failing while nothing is down becomes a dead letter.
   */
  handle(events: readonly BylawEvent<DataOf<Kind>>[]): Promise<void>;
}

export abstract class EventSubscriptions {
  /** Call it in `onModuleInit`. Delivery begins once every module has started. */
  abstract subscribe<Kind extends EventKind>(subscription: Subscription<Kind>): void;
}
