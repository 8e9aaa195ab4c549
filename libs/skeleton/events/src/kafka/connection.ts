import kafkajs, { type Admin, type Kafka, type Message, type Producer } from 'kafkajs';
import { messageOf } from '#skeleton/runtime';
import type { DeliveryContext } from '../delivery-context.js';
import { COMPRESSION } from './codecs.js';
import { createMissingTopics, DEAD_LETTERS } from './topics.js';

interface Clients {
  readonly admin: Admin;
  readonly producer: Producer;
}

/** A message that is set aside, and why. */
export interface DeadLetter {
  readonly message: Message;
  readonly reason: string;
  /** Where it came from. Each becomes a header. */
  readonly origin: { readonly topic: string } & Readonly<Record<string, string>>;
}

const LONGEST_REASON = 1000;
const TOO_LARGE = new Set<unknown>(['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE']);

/** The way to the brokers. It connects when first used and again after any failure, and sees to the topics each time. */
export class Connection {
  private clients: Promise<Clients> | undefined;
  private readonly countDeadLetter: (labels: { topic: string }) => void;

  constructor(
    readonly kafka: Kafka,
    private readonly topics: readonly string[],
    private readonly context: Pick<DeliveryContext, 'settings' | 'logger' | 'metrics'>,
  ) {
    this.countDeadLetter = context.metrics.counter({
      name: 'bylaw_dead_letters_total',
      help: 'Events that could not be sent or handled, and were set aside.',
      labels: ['topic'],
    });
  }

  admin<Result>(work: (admin: Admin) => Promise<Result>): Promise<Result> {
    return this.use(({ admin }) => work(admin));
  }

  /** Answers true once every replica in sync has them, and false if they are more than the topic takes at once. */
  send(topic: string, messages: Message[]): Promise<boolean> {
    const compression = COMPRESSION[this.context.settings.KAFKA_COMPRESSION];
    return this.use(async ({ producer }) => {
      try {
        await producer.send({ topic, messages, acks: -1, compression });
        return true;
      } catch (error) {
        if (error instanceof Error && 'type' in error && TOO_LARGE.has(error.type)) return false;
        throw error;
      }
    });
  }

  /** A letter that is itself too large goes without its message: its origin says where that is. */
  async setAside({ message, reason, origin }: DeadLetter): Promise<void> {
    const facts = { ...origin, reason: reason.slice(0, LONGEST_REASON) };
    const headers = Object.fromEntries(Object.entries(facts).map(([name, text]) => [`bylaw-${name}`, text]));
    const whole = { key: message.key, value: message.value, headers: { ...message.headers, ...headers } };
    const isSent =
      (await this.send(DEAD_LETTERS, [whole])) || (await this.send(DEAD_LETTERS, [{ value: '', headers }]));
    if (!isSent) throw new Error(`The topic ${DEAD_LETTERS} takes not even a small message.`);
    this.countDeadLetter({ topic: origin.topic });
    this.context.logger.error(facts, `An event was set aside in ${DEAD_LETTERS}`);
  }

  async close(): Promise<void> {
    const { clients } = this;
    this.clients = undefined;
    await clients?.then(disconnect, () => undefined);
  }

  private async use<Result>(work: (clients: Clients) => Promise<Result>): Promise<Result> {
    const clients = (this.clients ??= this.connect());
    try {
      return await work(await clients);
    } catch (cause) {
      if (this.clients === clients) void this.close();
      throw new Error(`Kafka cannot be used: ${messageOf(cause)}`, { cause });
    }
  }

  private async connect(): Promise<Clients> {
    const clients = {
      admin: this.kafka.admin(),
      // This partitioner is the Java client's, so that other producers put a key where we do.
      producer: this.kafka.producer({
        allowAutoTopicCreation: false,
        createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      }),
    };
    try {
      await clients.admin.connect();
      await createMissingTopics(clients.admin, this.topics, this.context.settings);
      await clients.producer.connect();
      return clients;
    } catch (error) {
      await disconnect(clients);
      throw error;
    }
  }
}

async function disconnect({ admin, producer }: Clients): Promise<void> {
  await Promise.allSettled([admin.disconnect(), producer.disconnect()]);
}
