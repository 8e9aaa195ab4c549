import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { events, type BylawEvent } from '#contracts';
import { Database } from '#skeleton/database';
import { EventSubscriptions } from '#skeleton/events';
import { Clock, Health, Logger, messageOf, Routine, SETTINGS, type Settings } from '#skeleton/runtime';
import { signaturesOf } from './webhook-signatures.js';

const TABLE = 'evaluator.webhook_deliveries';
const AT_ONCE = 8;
const TIMEOUT_MS = 10_000;
/** A delivery whose sender died comes due again after this long. */
const LEASE_SECONDS = 30;
const LONGEST_PAUSE_SECONDS = 600;
const SIGNATURE_REFUSED = new Set([400, 401, 403]);

interface Endpoint {
  readonly url: string;
  readonly secret: string;
}

interface Delivery {
  readonly event: BylawEvent;
  readonly attempts: number;
}

/** Sends each notification to the operator's URL until it is accepted. Each is retried alone, and none is given up. */
@Injectable()
export class Webhook extends Routine implements OnModuleInit {
  private readonly endpoint: Endpoint | undefined;

  constructor(
    @Inject(SETTINGS) { BYLAW_WEBHOOK_URL: url, BYLAW_WEBHOOK_SECRET: secret }: Settings,
    private readonly database: Database,
    private readonly subscriptions: EventSubscriptions,
    private readonly health: Health,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    super({ name: 'evaluator.webhook', everyMs: 1000, logger });
    this.endpoint = url !== undefined && secret !== undefined ? { url, secret } : undefined;
  }

  onModuleInit(): void {
    // It reads on without a URL too, so that setting one does not send every notification of the past.
    this.subscriptions.subscribe({
      name: 'evaluator.webhook',
      kind: events.notificationRaised,
      delivery: 'shared',
      handle: (raised) => this.enqueue(raised),
    });
    if (this.endpoint) this.health.watch('evaluator.webhook', { vital: false, probe: () => this.requireNoBacklog() });
  }

  protected async step(stopping: AbortSignal): Promise<boolean> {
    const { endpoint } = this;
    if (!endpoint) return false;
    const due = await this.database.rows<Delivery>(
      `UPDATE ${TABLE} SET attempts = attempts + 1, due_at = now() + make_interval(secs => ${LEASE_SECONDS})
       WHERE event_id = ANY(ARRAY(
         SELECT event_id FROM ${TABLE} WHERE due_at <= now() ORDER BY due_at, event_id LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED))
       RETURNING event, attempts`,
    );
    const faults = await Promise.all(due.map(({ event }) => this.deliver(endpoint, event, stopping)));
    for (const [index, delivery] of due.entries()) await this.record(delivery, faults[index]);
    return due.length === AT_ONCE;
  }

  private async enqueue(raised: readonly BylawEvent[]): Promise<void> {
    if (!this.endpoint) return;
    await this.database.rows(
      `INSERT INTO ${TABLE} (event_id, event) SELECT event ->> 'id', event FROM json_array_elements($1) AS event
       ON CONFLICT DO NOTHING`,
      [JSON.stringify(raised)],
    );
  }

  /** Answers what went wrong, if anything did. The headers are those of the Standard Webhooks convention. */
  private async deliver(
    { url, secret }: Endpoint,
    event: BylawEvent,
    stopping: AbortSignal,
  ): Promise<string | undefined> {
    const body = JSON.stringify(event);
    const timestamp = String(Math.floor(this.clock.now().getTime() / 1000));
    const signatures = signaturesOf(secret, event.id, timestamp, body);
    const postWith = (signature: string): Promise<number> =>
      post(
        url,
        body,
        { 'webhook-id': event.id, 'webhook-timestamp': timestamp, 'webhook-signature': signature },
        stopping,
      );
    try {
      let status = await postWith(signatures.join(' '));
      // A receiver that compares the whole header with one signature refuses a list of them.
      if (signatures.length > 1 && SIGNATURE_REFUSED.has(status)) status = await postWith(signatures[0]);
      return status >= 200 && status < 300 ? undefined : `It answered ${status}`;
    } catch (error) {
      return messageOf(error instanceof Error ? (error.cause ?? error) : error);
    }
  }

  private async record({ event, attempts }: Delivery, fault: string | undefined): Promise<void> {
    if (fault === undefined) {
      await this.database.rows(`DELETE FROM ${TABLE} WHERE event_id = $1`, [event.id]);
      return;
    }
    const pause = Math.min(2 ** (attempts - 1), LONGEST_PAUSE_SECONDS);
    this.logger.warn({ eventId: event.id, attempts, fault, retryIn: pause }, 'The webhook did not take a notification');
    await this.database.rows(`UPDATE ${TABLE} SET due_at = now() + make_interval(secs => $2) WHERE event_id = $1`, [
      event.id,
      pause,
    ]);
  }

  private async requireNoBacklog(): Promise<undefined> {
    const [row] = await this.database.rows<{ stuck: string }>(
      `SELECT count(*) AS stuck FROM ${TABLE} WHERE attempts > 1`,
    );
    if (Number(row?.stuck) > 0) throw new Error(`Notifications that are being retried: ${row?.stuck ?? ''}.`);
  }
}

/** Answers the receiver's status. */
async function post(
  url: string,
  body: string,
  headers: Record<string, string>,
  stopping: AbortSignal,
): Promise<number> {
  const request = new AbortController();
  const timer = setTimeout(() => request.abort(new Error(`No answer within ${TIMEOUT_MS} ms`)), TIMEOUT_MS);
  const stop = (): void => request.abort(new Error('The service is stopping'));
  stopping.addEventListener('abort', stop);
  try {
    const response = await fetch(url, {
      method: 'POST',
      redirect: 'manual',
      signal: request.signal,
      body,
      headers: { 'content-type': 'application/cloudevents+json; charset=utf-8', ...headers },
    });
    await response.body?.cancel();
    return response.status;
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', stop);
  }
}
