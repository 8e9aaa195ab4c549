import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch, KafkaMessage } from 'kafkajs';
import { Refusal, type BylawEvent } from '#contracts';
import { isOutage } from '#skeleton/database';
import { messageOf, type Health, type Logger } from '#skeleton/runtime';
import type { Subscription } from '../ports.js';
import type { Connection } from './connection.js';
import { toEvent } from './messages.js';

/** How often one event may fail, while all else is well, before it is taken for poison. */
const TRIES = 3;
const EVENTS_AT_ONCE = 500;
const LONGEST_PAUSE_MS = 2000;

export interface ConsumerContext {
  readonly connection: Connection;
  readonly health: Health;
  readonly logger: Logger;
}

interface Received {
  readonly message: KafkaMessage;
  readonly event: BylawEvent;
}

/** Brings each message of a batch to an end: its subscription has handled it, or it is among the dead letters. */
export class BatchHandler {
  /** The outage that it is waiting out, if any. */
  obstacle: string | undefined;

  constructor(
    private readonly subscription: Subscription,
    private readonly context: ConsumerContext,
  ) {}

  async handle(batch: Batch, interrupted: AbortSignal): Promise<void> {
    const received: Received[] = [];
    for (const message of batch.messages) {
      try {
        received.push({ message, event: toEvent(message, this.subscription.kind) });
      } catch (error) {
        await this.setAside(batch, message, error);
      }
    }
    for (let from = 0; from < received.length; from += EVENTS_AT_ONCE) {
      await this.handleAround(batch, received.slice(from, from + EVENTS_AT_ONCE), interrupted);
    }
  }

  /** Halves a group that fails, until the event at fault stands alone. */
  private async handleAround(batch: Batch, group: readonly Received[], interrupted: AbortSignal): Promise<void> {
    const [first, second] = group;
    const failure = await this.attempt(group, second ? 1 : TRIES, interrupted);
    if (!failure || !first) return;
    if (!second) return this.setAside(batch, first.message, failure.error);
    const middle = Math.ceil(group.length / 2);
    await this.handleAround(batch, group.slice(0, middle), interrupted);
    await this.handleAround(batch, group.slice(middle), interrupted);
  }

  /** Answers the last error, if `tries` were not enough. A try during an outage does not count. */
  private async attempt(
    group: readonly Received[],
    tries: number,
    signal: AbortSignal,
  ): Promise<{ error: unknown } | undefined> {
    const { subscription, context } = this;
    try {
      for (let round = 0, failures = 0; ; round++) {
        signal.throwIfAborted();
        try {
          await subscription.handle(group.map(({ event }) => event));
          return undefined;
        } catch (error) {
          context.logger.warn({ subscription: subscription.name, err: error }, 'Handling events failed');
          const passes = isPassing(error) || (await context.health.report()).status === 'down';
          this.obstacle = passes ? messageOf(error) : undefined;
          if (!passes && ++failures === tries) return { error };
        }
        await sleep(Math.min(100 * 2 ** round, LONGEST_PAUSE_MS), undefined, { signal }).catch(() => undefined);
      }
    } finally {
      this.obstacle = undefined;
    }
  }

  private setAside({ topic, partition }: Batch, message: KafkaMessage, error: unknown): Promise<void> {
    const origin = {
      topic,
      partition: String(partition),
      offset: message.offset,
      subscription: this.subscription.name,
    };
    return this.context.connection.setAside({ message, reason: messageOf(error), origin });
  }
}

function isPassing(error: unknown): boolean {
  if (error instanceof Refusal && (error.code === 'UNAVAILABLE' || error.code === 'RATE_LIMITED')) return true;
  return isOutage(error) || (error instanceof Error && isPassing(error.cause));
}
