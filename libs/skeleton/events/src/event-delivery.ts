import type { EventKind } from '#contracts';
import { SettingsError } from '#skeleton/runtime';
import type { DeliveryContext } from './delivery-context.js';
import { LocalDelivery } from './local-delivery.js';
import { EventSubscriptions, type Subscription } from './ports.js';

/** Gives each subscription the shortest way: straight from an outbox of this process, or else from Kafka. */
export class EventDelivery extends EventSubscriptions {
  private readonly local: LocalDelivery;
  private readonly remote: Subscription[] = [];
  private kafka: { stop(): Promise<void> } | undefined;

  constructor(private readonly context: DeliveryContext) {
    super();
    this.local = new LocalDelivery(context.outboxes, context.logger);
  }

  subscribe<Kind extends EventKind>(subscription: Subscription<Kind>): void {
    if (this.context.outboxes.has(subscription.kind.service)) this.local.subscribe(subscription);
    else this.remote.push(subscription);
  }

  async start(): Promise<void> {
    const { settings, outboxes } = this.context;
    const [remote] = this.remote;
    if (remote && !settings.KAFKA_BROKERS) {
      throw new SettingsError(`"${remote.name}" needs the events of the ${remote.kind.service}: set KAFKA_BROKERS.`);
    }
    await this.local.start();
    if (!settings.KAFKA_BROKERS || (!remote && outboxes.size === 0)) return;
    const { startKafka } = await import('./kafka/kafka-delivery.js');
    this.kafka = await startKafka(this.remote, this.context);
  }

  async stop(): Promise<void> {
    await Promise.all([this.local.stop(), this.kafka?.stop()]);
  }
}
