import { setDeadline } from '#skeleton/runtime';
import { Connection } from './connection.js';
import type { Connector } from './connector.js';
import { DatabaseOutage } from './outage.js';

const KEEP_IDLE_MS = 10_000;

interface Waiter {
  resolve(connection: Connection): void;
  reject(error: unknown): void;
}

/** Lends connections. node-postgres's pool cannot try several hosts, and takes a busy event loop for a timeout. */
export class Pool {
  /** The one that was used last comes last. */
  private idle: { readonly connection: Connection; readonly since: number }[] = [];
  private readonly waiters = new Set<Waiter>();
  private lent = 0;
  private opening = 0;
  private isClosed = false;
  private readonly sweeper = setInterval(() => this.closeIdle(KEEP_IDLE_MS), KEEP_IDLE_MS).unref();

  constructor(
    private readonly connector: Connector,
    private readonly size: number,
    private readonly onFault: (fault: Error) => void,
  ) {}

  async use<Result>(waitMs: number, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = this.takeIdle() ?? (await this.waitForOne(waitMs));
    try {
      return await work(connection);
    } finally {
      this.lent -= 1;
      this.offer(connection);
    }
  }

  /** Connections that are lent are closed when they come back. */
  close(): void {
    this.isClosed = true;
    clearInterval(this.sweeper);
    this.closeIdle(0);
    for (const waiter of this.waiters) waiter.reject(stopping());
  }

  private takeIdle(): Connection | undefined {
    const connection = this.idle.pop()?.connection;
    if (connection) this.lent += 1;
    return connection;
  }

  private waitForOne(waitMs: number): Promise<Connection> {
    if (this.isClosed) return Promise.reject(stopping());
    return new Promise((resolve, reject) => {
      const leaving =
        <Value>(settle: (value: Value) => void) =>
        (value: Value): void => {
          cancel();
          this.waiters.delete(waiter);
          settle(value);
        };
      const waiter: Waiter = { resolve: leaving(resolve), reject: leaving(reject) };
      const cancel = setDeadline(waitMs, () => {
        const state = `${this.lent} of ${this.size} are in use`;
        waiter.reject(new DatabaseOutage(`No database connection was to be had within ${waitMs / 1000} s: ${state}.`));
      });
      this.waiters.add(waiter);
      this.openAsNeeded();
    });
  }

  private offer(connection: Connection): void {
    const [waiter] = this.waiters;
    if (connection.fault || this.isClosed) {
      connection.close();
      this.openAsNeeded();
    } else if (waiter) {
      this.lent += 1;
      waiter.resolve(connection);
    } else {
      this.idle.push({ connection, since: performance.now() });
    }
  }

  private openAsNeeded(): void {
    while (this.opening < this.waiters.size && this.opening + this.lent < this.size) void this.open();
  }

  private async open(): Promise<void> {
    this.opening += 1;
    try {
      const connection = await Connection.open(this.connector).finally(() => (this.opening -= 1));
      connection.onFault = (fault) => {
        // What cut off one, such as a failover or a firewall, has most likely cut off all. Each would cost a deadline.
        this.closeIdle(0);
        this.onFault(fault);
      };
      this.offer(connection);
    } catch (error) {
      const [waiter] = this.waiters;
      waiter?.reject(error);
      this.openAsNeeded();
    }
  }

  private closeIdle(forMs: number): void {
    const before = performance.now() - forMs;
    for (const { connection, since } of this.idle) if (since <= before) connection.close();
    this.idle = this.idle.filter(({ since }) => since > before);
  }
}

const stopping = (): Error => new DatabaseOutage('The service is stopping, and has closed its database.');
