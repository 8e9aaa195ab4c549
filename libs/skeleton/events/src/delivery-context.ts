import type { ServiceName } from '#contracts';
import type { Health, Logger, Metrics, Settings } from '#skeleton/runtime';
import type { Outbox } from './outbox.js';

export interface DeliveryContext {
  /** What the process calls itself. */
  readonly name: string;
  readonly settings: Settings;
  readonly outboxes: ReadonlyMap<ServiceName, Outbox>;
  readonly health: Health;
  readonly logger: Logger;
  readonly metrics: Metrics;
}
