import { events, type EventKind } from '#contracts';
import { BackgroundTask, endsWithin, messageOf } from '#skeleton/runtime';
import type { DeliveryContext } from '../delivery-context.js';
import type { Subscription } from '../ports.js';
import { createKafka } from './client.js';
import { Connection } from './connection.js';
import { Relay } from './relay.js';
import { Subscriber } from './subscriber.js';

const PROBE_EVERY_MS = 2000;
/** A broker that hangs must not hold up a stop. What is cut short is delivered again. */
const STOP_PATIENCE_MS = 5000;

/** Relays this process's outboxes to Kafka, and feeds `subscriptions` from it. It waits for no broker. */
export async function startKafka(
  subscriptions: readonly Subscription[],
  context: DeliveryContext,
): Promise<{ stop(): Promise<void> }> {
  const { name, settings, outboxes, health, logger } = context;
  const sent = Object.values<EventKind>(events).filter(({ service }) => outboxes.has(service));
  const topics = [...sent, ...subscriptions.map(({ kind }) => kind)].map(({ type }) => type);
  const connection = new Connection(await createKafka(name, settings, logger), topics, context);

  const probe = new BackgroundTask({
    name: 'kafka',
    everyMs: PROBE_EVERY_MS,
    logger,
    run: async () => {
      await connection.admin((admin) => admin.describeCluster());
    },
  });
  const tasks = [probe];
  // None is vital: events wait in the outbox, and evaluators ask the registry.
  health.watch('kafka', { vital: false, probe: () => requireSuccess(probe) });
  for (const [service, outbox] of outboxes) {
    const { task } = new Relay(`kafka.${service}.relay`, outbox, connection, logger);
    health.watch(`kafka.${service}.relay`, { vital: false, probe: () => requireSuccess(task) });
    tasks.push(task);
  }
  for (const subscription of subscriptions) {
    const subscriber = new Subscriber(subscription, settings.KAFKA_GROUP_PREFIX, { connection, health, logger });
    health.watch(`kafka.${subscription.name}`, { vital: false, probe: () => subscriber.requireFlow() });
    tasks.push(subscriber.task);
  }
  for (const task of tasks) task.start();

  return {
    stop: async () => {
      const stopped = Promise.all(tasks.map((task) => task.stop())).then(() => connection.close());
      await endsWithin(STOP_PATIENCE_MS, stopped);
    },
  };
}

function requireSuccess({ lastRound }: BackgroundTask): undefined {
  if (!lastRound) throw new Error('It is starting.');
  if ('error' in lastRound) throw new Error(messageOf(lastRound.error));
}
