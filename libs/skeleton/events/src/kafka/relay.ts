import { setTimeout as sleep } from 'node:timers/promises';
import type { Message } from 'kafkajs';
import type { BylawEvent } from '#contracts';
import { BackgroundTask, messageOf, type Logger } from '#skeleton/runtime';
import type { Outbox } from '../outbox.js';
import type { Connection } from './connection.js';
import { toMessage } from './messages.js';

/** The name of the relay's cursor in each outbox. */
const READER = 'kafka';
/** How soon the events of a replica that has died are noticed. Our own are sent at once. */
const POLL_MS = 500;
/** Under load, this pause between rounds makes few large batches of many small ones. */
const GATHER_MS = 20;
/** Under a broker's usual limit, however little the batch compresses. */
const BATCH_CHARACTERS = 300_000;

interface Parcel {
  readonly event: BylawEvent;
  readonly message: Message;
}

/** Sends an outbox to Kafka, in order and at least once. Replicas take turns at its one cursor. */
export class Relay {
  readonly task: BackgroundTask;

  constructor(
    name: string,
    outbox: Outbox,
    private readonly connection: Connection,
    logger: Logger,
  ) {
    const step = () => outbox.deliverNext(READER, undefined, (events) => this.send(events));
    this.task = new BackgroundTask({
      name,
      everyMs: POLL_MS,
      logger,
      run: async (stopping) => {
        while (!stopping.aborted && (await step())) await sleep(GATHER_MS);
      },
    });
    outbox.onCommit(() => this.task.wake());
  }

  private async send(events: readonly BylawEvent[]): Promise<void> {
    const byTopic = new Map<string, Parcel[]>(events.map(({ type }) => [type, []]));
    for (const event of events) {
      try {
        byTopic.get(event.type)?.push({ event, message: toMessage(event) });
      } catch (error) {
        await this.setAside(event, messageOf(error));
      }
    }
    for (const [topic, parcels] of byTopic) await this.sendInParts(topic, parcels);
  }

  /** Halves what is too large until it fits, or is one event that never will. */
  private async sendInParts(topic: string, parcels: readonly Parcel[]): Promise<void> {
    const [first, second] = parcels;
    if (!first) return;
    const messages = parcels.map(({ message }) => message);
    const mayFit = !second || messages.reduce((sum, { value }) => sum + (value?.length ?? 0), 0) <= BATCH_CHARACTERS;
    if (mayFit && (await this.connection.send(topic, messages))) return;
    if (!second) return this.setAside(first.event, 'It is larger than the topic allows.');
    const middle = Math.ceil(parcels.length / 2);
    await this.sendInParts(topic, parcels.slice(0, middle));
    await this.sendInParts(topic, parcels.slice(middle));
  }

  /** The event itself stays in the event log. */
  private setAside({ id, type }: BylawEvent, reason: string): Promise<void> {
    return this.connection.setAside({ message: { value: '' }, reason, origin: { topic: type, 'event-id': id } });
  }
}
