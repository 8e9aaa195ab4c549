import type { EventKind, ServiceName } from '#contracts';
import { BackgroundTask, type Logger } from '#skeleton/runtime';
import type { Outbox } from './outbox.js';
import { EventSubscriptions, type Subscription } from './ports.js';

/** How soon the events of another process on the same database are noticed. Our own are delivered at once. */
const POLL_MS = 250;

/** Delivers events from the outboxes of this process to its subscribers, with no broker between them. */
export class LocalDelivery extends EventSubscriptions {
  private readonly subscriptions: Subscription[] = [];
  private readonly tasks: BackgroundTask[] = [];

  constructor(
    private readonly outboxes: ReadonlyMap<ServiceName, Outbox>,
    private readonly logger: Logger,
  ) {
    super();
  }

  subscribe<Kind extends EventKind>(subscription: Subscription<Kind>): void {
    this.subscriptions.push(subscription);
  }

  async start(): Promise<void> {
    for (const subscription of this.subscriptions) {
      const { name, kind, delivery } = subscription;
      const outbox = this.outboxes.get(kind.service);
      if (!outbox) throw new Error(`"${name}" needs the outbox of the ${kind.service}, which is not in this process.`);
      const step = delivery === 'shared' ? sharedReader(outbox, subscription) : await ownReader(outbox, subscription);
      const task = new BackgroundTask({
        name,
        everyMs: POLL_MS,
        logger: this.logger,
        run: async (stopping) => {
          while (!stopping.aborted && (await step()));
        },
      });
      outbox.onCommit(async (type) => {
        if (type !== kind.type) return;
        // Waiting here is what makes a decision asked after a publish see that publish.
        if (delivery === 'every-replica') await task.runNow();
        else task.wake();
      });
      this.tasks.push(task);
      task.start();
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.tasks.map((task) => task.stop()));
  }
}

/** Delivers one batch, and answers whether there was one. */
type Step = () => Promise<boolean>;

function sharedReader(outbox: Outbox, subscription: Subscription): Step {
  return () => outbox.deliverNext(subscription.name, subscription.kind.type, (events) => subscription.handle(events));
}

async function ownReader(outbox: Outbox, subscription: Subscription): Promise<Step> {
  let position = await outbox.end();
  return async () => {
    const batch = await outbox.readAfter(position, subscription.kind.type);
    if (!batch) return false;
    await subscription.handle(batch.events);
    position = batch.end;
    return true;
  };
}
