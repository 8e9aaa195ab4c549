import type { ServiceName } from '#contracts';
import type { Outbox } from '#skeleton/events';
import type { IdempotencyStore } from '#skeleton/http';

/** What the contexts of this process keep in their schemas on the platform's behalf. */
export class Stores {
  readonly outboxes = new Map<ServiceName, Outbox>();
  readonly keys = new Map<ServiceName, IdempotencyStore>();
}
