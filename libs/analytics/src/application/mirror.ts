import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import pLimit from 'p-limit';
import { Refusal, routes, type ResultOf } from '#contracts';
import { BackgroundTask, Clock, Logger, Peers, SETTINGS, type Settings } from '#skeleton/runtime';
import { Warehouse, type Cursor, type LogPage } from './ports.js';

/** Long enough for large batches to gather under load. A report does not wait for it. */
const ROUND_MS = 5000;
/** Small while nobody waits for them, since reading a page holds up live decisions. */
const EVENTS_A_PAGE = { gently: 250, awaited: 2000 };
/** Large, since the warehouse takes as long to start a step as to store thousands of events. */
const CHARACTERS_A_STEP = 16_000_000;
const LONGEST_STEP_MS = 2000;
/** Between two pages that nobody waits for, so that reading them takes little from live decisions. */
const BREATH_MS = 10;
/** Below the timeouts of clients, so that they get the reason. */
const LONGEST_WAIT_MS = 8000;

type Tail = ResultOf<typeof routes.eventTail>;

interface Progress {
  readonly position: number;
  readonly head: number;
}

/**
 * Keeps the warehouse a mirror of the evaluator's event log. Each replica has its own, and reads the log by position:
 * a broker could neither refill a lost file nor say whether a report has seen the latest decision.
 */
@Injectable()
export class Mirror implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly inTurn = pLimit(1);
  private readonly task: BackgroundTask;
  private firstRound: NodeJS.Timeout | undefined;
  private isWanted = false;

  constructor(
    private readonly warehouse: Warehouse,
    private readonly peers: Peers,
    private readonly clock: Clock,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.task = new BackgroundTask({ name: 'analytics', everyMs: ROUND_MS, logger, run: (stop) => this.follow(stop) });
  }

  onApplicationBootstrap(): void {
    if (this.settings.BYLAW_ANALYTICS) this.firstRound = setTimeout(() => this.task.start(), ROUND_MS).unref();
  }

  async onModuleDestroy(): Promise<void> {
    clearTimeout(this.firstRound);
    await this.task.stop();
    await this.inTurn(() => this.warehouse.close());
  }

  /** Runs `work` once every event from before this call is in. While the evaluator is away, it makes do without. */
  async read<Result>(work: (warehouse: Warehouse, current: boolean) => Promise<Result>): Promise<Result> {
    this.requireOn();
    const deadline = this.clock.now().getTime() + LONGEST_WAIT_MS;
    let target = Infinity;
    for (;;) {
      const done = await this.inTurn(async () => {
        const progress = await this.step().catch((error: unknown) => this.bearOutage(error));
        target = Math.min(target, progress?.head ?? target);
        if (!progress || progress.position >= target) return { result: await work(this.warehouse, Boolean(progress)) };
        if (this.clock.now().getTime() < deadline) return undefined;
        this.task.wake();
        const message = `Analytics is reading the log, and is at event ${progress.position} of ${target}.`;
        throw new Refusal('UNAVAILABLE', message, { retryAfter: 1 });
      });
      if (done) return done.result;
    }
  }

  async rebuild(): Promise<void> {
    this.requireOn();
    await this.inTurn(() => this.warehouse.clear());
    this.task.wake();
  }

  private requireOn(): void {
    if (this.settings.BYLAW_ANALYTICS) return;
    throw new Refusal('UNAVAILABLE', 'Analytics is turned off. Start the server with BYLAW_ANALYTICS=on.');
  }

  private async bearOutage(error: unknown): Promise<undefined> {
    const isOutage = error instanceof Refusal && error.code === 'UNAVAILABLE';
    if (isOutage && (await this.warehouse.cursor()).whole) return undefined;
    throw error;
  }

  private async follow(stopping: AbortSignal): Promise<void> {
    // A server that has made no decision has no use for DuckDB's memory.
    this.isWanted ||= await this.logHasFacts();
    let target = this.isWanted ? Infinity : 0;
    for (let position = 0; position < target && !stopping.aborted;) {
      const progress = await this.inTurn(() => this.step({ gently: true }));
      [position, target] = [progress.position, Math.min(target, progress.head)];
    }
  }

  private async logHasFacts(): Promise<boolean> {
    const { start, head } = await this.peers.call(routes.eventTail, { query: { after: 0, limit: 1 } });
    return start <= head;
  }

  private async step({ gently = false } = {}): Promise<Progress> {
    const cursor = await this.warehouse.cursor();
    const first = await this.tailAfter(cursor, gently);
    const { anchor, start, head, last } = first;
    if (anchor !== cursor.eventId) {
      this.logger.info(
        { position: cursor.position },
        'The event log is not the one that analytics read. Starting anew',
      );
      await this.warehouse.clear();
      return { position: 0, head };
    }
    await this.warehouse.forgetBefore(start);
    if (!last) return { position: head, head };
    await this.warehouse.append(this.pagesFrom(cursor, first, gently && cursor.whole));
    return { position: (await this.warehouse.cursor()).position, head };
  }

  /** One step's worth. It ends early where the log has been replaced, which the next step then sees. */
  private async *pagesFrom(from: Cursor, first: Tail, gently: boolean): AsyncIterable<LogPage> {
    const deadline = this.clock.now().getTime() + LONGEST_STEP_MS;
    let [cursor, tail, characters] = [from, first, 0];
    while (tail.last && tail.anchor === cursor.eventId) {
      const { position, id } = tail.last;
      cursor = { position, eventId: id, whole: cursor.whole || position >= first.head };
      yield { events: tail.events, cursor };
      characters += tail.events.length;
      if (position >= first.head || characters >= CHARACTERS_A_STEP || this.clock.now().getTime() >= deadline) return;
      const hasTime = gently && this.inTurn.pendingCount === 0;
      if (hasTime) await sleep(BREATH_MS);
      tail = await this.tailAfter(cursor, hasTime);
    }
  }

  private tailAfter({ position }: Cursor, gently: boolean): Promise<Tail> {
    const limit = gently ? EVENTS_A_PAGE.gently : EVENTS_A_PAGE.awaited;
    return this.peers.call(routes.eventTail, { query: { after: position, limit } });
  }
}
