import { randomUUID } from 'node:crypto';
import type { Consumer } from 'kafkajs';
import { startProcess } from './cli.js';
import { until } from './until.js';

export interface KafkaRecord {
  readonly partition: number;
  readonly headers: Record<string, string>;
  readonly value: string;
}

/** Runs kcat, a client that shares no code with the product, and gives its output. */
export async function kcat(brokers: string, args: readonly string[], input?: string): Promise<string> {
  const { code, stdout, stderr } = await startProcess('kcat', ['-b', brokers, '-q', ...args], { input }).ended;
  if (code !== 0) throw new Error(`kcat ${args.join(' ')}: ${stderr}`);
  return stdout;
}

/** Reads and writes topics as another application would. Each call has its own connections, so none outlives a broker. */
export async function kafkaTopics(brokers: string) {
  const { Kafka, logLevel, Partitioners } = (await import('kafkajs')).default;
  const kafka = new Kafka({
    brokers: brokers.split(','),
    logLevel: logLevel.NOTHING,
    connectionTimeout: 10_000,
    retry: { retries: 30, initialRetryTime: 100, maxRetryTime: 1000, multiplier: 2 },
  });

  async function connected<Client extends Pick<Consumer, 'connect' | 'disconnect'>, Result>(
    client: Client,
    work: (client: Client) => Promise<Result>,
  ): Promise<Result> {
    await client.connect();
    return work(client).finally(() => client.disconnect());
  }

  /** What has reached a topic since a time, partition by partition. */
  async function read(topic: string, sinceMs = 0): Promise<KafkaRecord[]> {
    const ends = await connected(kafka.admin(), (client) => client.fetchTopicOffsets(topic));
    const unread = new Set(ends.filter(({ low, high }) => low !== high).map((end) => `${end.partition} ${end.high}`));
    const records: KafkaRecord[] = [];
    await connected(kafka.consumer({ groupId: `test-${randomUUID()}`, maxWaitTimeInMs: 20 }), async (consumer) => {
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({
        autoCommit: false,
        eachMessage: async ({ partition, message: { offset, timestamp, value, headers = {} } }) => {
          const text = Object.fromEntries(Object.entries(headers).map(([name, bytes]) => [name, String(bytes)]));
          if (Number(timestamp) >= sinceMs) records.push({ partition, headers: text, value: String(value) });
          unread.delete(`${partition} ${Number(offset) + 1}`);
        },
      });
      await until(`the end of ${topic}`, () => unread.size === 0);
    });
    return records;
  }

  /** Sends messages under one key, so that they keep their order. Text goes as it is, anything else as JSON. */
  async function write(topic: string, values: readonly unknown[]): Promise<void> {
    const messages = values.map((value) => ({
      key: 'test',
      headers: { 'content-type': 'application/cloudevents+json' },
      value: typeof value === 'string' ? value : JSON.stringify(value),
    }));
    const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
    await connected(producer, () => producer.send({ topic, messages }));
  }

  return { read, write };
}
