import type { InputOf, ResultOf, Route, ServiceName } from '#contracts';

// Ports are abstract classes so that each is its own injection token.

export abstract class Clock {
  abstract now(): Date;
}

export abstract class Ids {
  /** A UUID that sorts after those made before it. */
  abstract next(): string;
}

/** For recognising a value that must not be stored. Without the key, which no table holds, it cannot be guessed. */
export abstract class KeyedHash {
  abstract of(text: string): string;
}

export abstract class Logger {
  abstract debug(fields: object, message: string): void;
  abstract info(fields: object, message: string): void;
  abstract warn(fields: object, message: string): void;
  abstract error(fields: object, message: string): void;
}

export interface TransactionOptions {
  /** How long each statement may take, with its waits for locks. In a nested call, it holds from there to the commit. */
  readonly statementTimeoutMs?: number;
}

/** For work that decisions wait for. A connection that has gone silent is then given up in a few seconds. */
export const URGENT = { statementTimeoutMs: 5000 } as const satisfies TransactionOptions;

/** Transactions on one context's own tables. */
export abstract class UnitOfWork {
  /** Runs `work` atomically. Stores and the event publisher join in by themselves, as does a nested call. */
  abstract transaction<Result>(work: () => Promise<Result>, options?: TransactionOptions): Promise<Result>;
  /** Runs `task` once the transaction under way has committed, before its caller goes on; without one, at once. */
  abstract afterCommit(task: () => Promise<void> | void): void;
  /** Waits until no other transaction, on any replica, holds `name`; then holds it until this one ends. */
  abstract lock(name: string): Promise<void>;
}

/** Calls another context through its routes: directly in one process, over HTTP between several. */
export abstract class Peers {
  /** Rejects with the `Refusal` that the route answered, or with `UNAVAILABLE`. */
  abstract call<R extends Route>(route: R, input: InputOf<R>): Promise<ResultOf<R>>;
  /** Whether the service is part of this installation, up or not. */
  abstract has(service: ServiceName): boolean;
}
