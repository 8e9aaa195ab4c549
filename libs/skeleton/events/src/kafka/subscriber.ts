import { randomUUID } from 'node:crypto';
import type { Consumer, EachBatchPayload } from 'kafkajs';
import { BackgroundTask, messageOf } from '#skeleton/runtime';
import type { Subscription } from '../ports.js';
import { BatchHandler, type ConsumerContext } from './batch-handler.js';
import { BRIEF_RETRY } from './client.js';

const HEARTBEAT_MS = 1000;
/** How long the partitions of a replica that has died wait for another. */
const SESSION_TIMEOUT_MS = 10_000;
/** Below kafkajs's timeout for a request, since joining a group is one. */
const REBALANCE_TIMEOUT_MS = 20_000;
const RESTART_MS = 200;

/**
 * Feeds one subscription from its topic, with a new consumer after each crash.
 *
 * A shared subscription is a consumer group. One for every replica takes a group of its own and commits nothing to it,
 * so the broker forgets that group by itself; its place in the topic is kept here.
 */
export class Subscriber {
  readonly task: BackgroundTask;
  private readonly handler: BatchHandler;
  private readonly isShared: boolean;
  private readonly startedAt = Date.now();
  /** The next offset of each partition, where no group keeps it. */
  private readonly place = new Map<number, string>();
  private fault: string | undefined = 'It has not joined its group yet.';

  constructor(
    private readonly subscription: Subscription,
    private readonly groupPrefix: string,
    private readonly context: ConsumerContext,
  ) {
    this.handler = new BatchHandler(subscription, context);
    this.isShared = subscription.delivery === 'shared';
    this.task = new BackgroundTask({
      name: `kafka.${subscription.name}`,
      everyMs: RESTART_MS,
      logger: context.logger,
      run: (stopping) =>
        this.session(stopping).catch((error: unknown) => {
          this.fault = messageOf(error);
          throw error;
        }),
    });
  }

  /** For health: throws while events do not get through. */
  requireFlow(): undefined {
    const fault = this.fault ?? this.handler.obstacle;
    if (fault !== undefined) throw new Error(fault);
  }

  /** The life of one consumer. It rejects only if that never came to read, so that back-off starts anew otherwise. */
  private async session(stopping: AbortSignal): Promise<void> {
    const { connection, logger } = this.context;
    await this.findPlace();
    const groupId = [this.groupPrefix, this.subscription.name, ...(this.isShared ? [] : [randomUUID()])].join('.');
    const consumer = connection.kafka.consumer({
      groupId,
      allowAutoTopicCreation: false,
      heartbeatInterval: HEARTBEAT_MS,
      maxWaitTimeInMs: HEARTBEAT_MS,
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: REBALANCE_TIMEOUT_MS,
      // kafkajs would restart after some crashes and not after others.
      retry: { ...BRIEF_RETRY, restartOnFailure: () => Promise.resolve(false) },
    });
    const crash = await this.consume(consumer, stopping).finally(() => consumer.disconnect());
    if (crash && this.fault !== undefined) throw crash;
    if (crash) {
      this.fault = messageOf(crash);
      logger.warn({ groupId, err: crash }, 'A consumer crashed, and will be started again');
    } else if (!this.isShared) {
      await connection.admin((admin) => admin.deleteGroups([groupId])).catch(() => undefined);
    }
  }

  /** Answers the crash that ended it, or nothing if it was told to stop. */
  private async consume(consumer: Consumer, stopping: AbortSignal): Promise<Error | undefined> {
    const topic = this.subscription.kind.type;
    const ending = new AbortController();
    const ended = new Promise((resolve) => ending.signal.addEventListener('abort', resolve));
    const end = (): void => ending.abort();
    let crash: Error | undefined;
    consumer.on(consumer.events.CRASH, ({ payload }) => {
      crash = payload.error;
      end();
    });
    consumer.on(consumer.events.GROUP_JOIN, () => {
      for (const [partition, offset] of this.place) consumer.seek({ topic, partition, offset });
    });
    consumer.on(consumer.events.FETCH, () => (this.fault = undefined));
    if (stopping.aborted) return undefined;
    stopping.addEventListener('abort', end);
    try {
      await consumer.connect();
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({ autoCommit: this.isShared, eachBatch: (payload) => this.take(payload, ending.signal) });
      await ended;
      return crash;
    } finally {
      stopping.removeEventListener('abort', end);
    }
  }

  /** Stays in the group for as long as a batch takes, and lets go of the batch if the group has moved on. */
  private async take(payload: EachBatchPayload, ending: AbortSignal): Promise<void> {
    const { batch } = payload;
    const interruption = new AbortController();
    const interrupt = (reason: unknown): void => interruption.abort(reason);
    const beat = setInterval(() => {
      if (ending.aborted) interrupt(ending.reason);
      else payload.heartbeat().catch(interrupt);
    }, HEARTBEAT_MS);
    try {
      await this.handler.handle(batch, interruption.signal);
      if (!this.isShared) this.place.set(batch.partition, String(BigInt(batch.lastOffset()) + 1n));
    } finally {
      clearInterval(beat);
    }
  }

  /** Also waits for the topic to exist. */
  private findPlace(): Promise<void> {
    return this.context.connection.admin(async (admin) => {
      if (this.isShared || this.place.size > 0) return;
      const offsets = await admin.fetchTopicOffsetsByTimestamp(this.subscription.kind.type, this.startedAt);
      for (const { partition, offset } of offsets) this.place.set(partition, offset);
    });
  }
}
