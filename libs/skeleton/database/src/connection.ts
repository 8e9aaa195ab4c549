import pg, { type QueryConfig, type QueryResult, type QueryResultRow } from 'pg';
import { messageOf, setDeadline } from '#skeleton/runtime';
import { hangUp, type Connector } from './connector.js';
import { ECHO_MS, GRACE_MS, HEARTBEAT_MS, IDLE_MS, LONGEST_PAUSE_MS } from './deadlines.js';
import { DatabaseOutage, spoilsConnection } from './outage.js';

export interface TransactionSettings {
  readonly statementTimeoutMs: number;
  /** More of PostgreSQL's settings, as SQL. They must come from our own code. */
  readonly local?: Readonly<Record<string, string>>;
}

/**
 * A connection on which every wait has a deadline, and which keeps no state between transactions, so that it works
 * through a pooler. Each transaction sets its isolation level and its timeouts itself.
 */
export class Connection {
  /** Why it cannot be used any more. */
  fault: Error | undefined;
  /** Called when it breaks or goes silent. */
  onFault: ((fault: Error) => void) | undefined;
  /** The time allowed to each statement that is sent and not answered. Only the first one's is running. */
  private readonly allowances: number[] = [];
  private cancelDeadline: (() => void) | undefined;
  private heartbeat: NodeJS.Timeout | undefined;
  private pausedMs = 0;
  private statementTimeoutMs = 0;

  private constructor(
    private readonly client: pg.Client,
    readonly isPooled: boolean,
  ) {
    client.on('error', (error) => this.fail(error));
  }

  static async open(connector: Connector): Promise<Connection> {
    const { client, isPooled } = await connector.connect({ pipeline: true });
    return new Connection(client, isPooled);
  }

  /** Runs one statement in a transaction of its own. BEGIN and COMMIT travel with it, so it takes one round trip. */
  async queryAlone<Row extends QueryResultRow>(
    statement: QueryConfig,
    settings: TransactionSettings,
  ): Promise<QueryResult<Row>> {
    const { stream } = this.client.connection;
    stream.cork();
    // After an error, PostgreSQL takes COMMIT for ROLLBACK.
    const steps = [this.sendBegin(settings), this.query<Row>(statement), this.query({ text: 'COMMIT' })] as const;
    stream.uncork();
    for (const step of await Promise.allSettled(steps)) if (step.status === 'rejected') throw step.reason;
    return steps[1];
  }

  async begin(settings: TransactionSettings): Promise<void> {
    await this.sendBegin(settings);
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  /** Runs a statement in the transaction that is open. */
  query<Row extends QueryResultRow>(statement: QueryConfig): Promise<QueryResult<Row>> {
    this.pausedMs = 0;
    return this.send(statement, this.statementTimeoutMs + GRACE_MS);
  }

  setStatementTimeout(milliseconds: number): void {
    this.statementTimeoutMs = milliseconds;
    this.sendAhead(`SET LOCAL statement_timeout = ${milliseconds}`);
  }

  setIdleTimeout(milliseconds: number): void {
    this.sendAhead(`SET LOCAL idle_in_transaction_session_timeout = ${milliseconds}`);
  }

  async commit(): Promise<void> {
    clearInterval(this.heartbeat);
    const { command } = await this.query({ text: 'COMMIT' });
    if (command !== 'COMMIT') throw new Error('The transaction was aborted by an error that its work did not pass on.');
  }

  /** It never rejects. If it fails, the connection is dropped, and the server rolls back by itself. */
  async rollback(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.send({ text: 'ROLLBACK' }, ECHO_MS).catch((error: unknown) => this.fail(error));
  }

  close(): void {
    this.fault ??= new DatabaseOutage('The connection was closed.');
    hangUp(this.client);
  }

  private sendBegin({ statementTimeoutMs, local }: TransactionSettings): Promise<unknown> {
    this.statementTimeoutMs = statementTimeoutMs;
    const settings = { statement_timeout: statementTimeoutMs, idle_in_transaction_session_timeout: IDLE_MS, ...local };
    // Writers take a lock and then read what the one before them wrote, which a stricter level would hide.
    let text = 'BEGIN isolation level read committed';
    for (const [name, value] of Object.entries(settings)) text += `; SET LOCAL ${name} = ${value}`;
    return this.send({ text }, ECHO_MS);
  }

  private beat(): void {
    this.pausedMs += HEARTBEAT_MS;
    const isPaused = this.allowances.length === 0 && this.pausedMs <= LONGEST_PAUSE_MS;
    if (isPaused) this.sendAhead(';');
  }

  /** Nobody waits for the answer: if this fails, so does the next statement of the transaction. */
  private sendAhead(text: string): void {
    this.send({ text }, ECHO_MS).catch(() => undefined);
  }

  private async send<Row extends QueryResultRow>(statement: QueryConfig, allowedMs: number): Promise<QueryResult<Row>> {
    if (this.fault) throw this.fault;
    if (this.allowances.push(allowedMs) === 1) this.startDeadline();
    try {
      return await this.client.query<Row>(statement);
    } catch (error) {
      if (spoilsConnection(error)) this.fail(error);
      throw this.explain(error);
    } finally {
      this.allowances.shift();
      this.startDeadline();
    }
  }

  private startDeadline(): void {
    this.cancelDeadline?.();
    const [allowedMs] = this.allowances;
    if (allowedMs === undefined) return;
    this.cancelDeadline = setDeadline(allowedMs, () => {
      this.fail(new DatabaseOutage(`The database did not answer within ${allowedMs / 1000} s.`));
    });
  }

  /** Once the connection has broken, the driver says only that it has. The first fault says why. */
  private explain(error: unknown): unknown {
    return error instanceof pg.DatabaseError ? error : (this.fault ?? error);
  }

  private fail(cause: unknown): void {
    if (this.fault) return;
    const isTold = cause instanceof Error && spoilsConnection(cause);
    this.fault = isTold ? cause : new DatabaseOutage(messageOf(cause), { cause });
    this.client.connection.stream.destroy();
    this.onFault?.(this.fault);
  }
}
