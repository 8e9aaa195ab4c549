import type { BylawEvent, EventKind } from '#contracts';
import { EventSubscriptions, type Subscription } from '#skeleton/events';
import { within, type Span, type Tracer } from '#skeleton/runtime';

/** Makes the handling of each event a span in the trace that raised it, however the event is delivered. */
export class TracedSubscriptions extends EventSubscriptions {
  constructor(
    private readonly delivery: EventSubscriptions,
    private readonly tracer: Tracer,
  ) {
    super();
  }

  subscribe<Kind extends EventKind>(subscription: Subscription<Kind>): void {
    this.delivery.subscribe<Kind>({
      ...subscription,
      handle: (events) => {
        const spans = events.flatMap((event) => this.spanOf(event, subscription.name) ?? []);
        return within(spans, () => subscription.handle(events));
      },
    });
  }

  private spanOf(event: BylawEvent, subscription: string): Span | undefined {
    if (event.traceparent === undefined) return undefined;
    const attributes = {
      'messaging.operation.type': 'process',
      'messaging.destination.name': event.type,
      'messaging.destination.subscription.name': subscription,
      'cloudevents.event_id': event.id,
    };
    return this.tracer.start(`process ${event.type}`, { kind: 'consumer', carrier: event, attributes });
  }
}
