import { AsyncLocalStorage } from 'node:async_hooks';
import type { Mapping, Row } from './ports.js';
import { recordIdOf } from './rows.js';

const operations = new AsyncLocalStorage<Operation>();

/**
 * One call of the ORM, such as a save with its cascades. Its rows are judged when all its statements have run, so the
 * rules never see an order that has yet to get its lines.
 */
export class Operation {
  /** The first refusal, for an ORM that would wrap it in an error of its own. */
  failure: { readonly error: unknown } | undefined;
  private isOver = false;
  private readonly objects = new Map<string, object>();
  private readonly closers = new Map<object, () => Promise<void>>();

  /** A series is several calls that cannot be told apart. A row that it writes twice is judged twice. */
  constructor(readonly isSeries = false) {}

  /** Work that a call starts and does not wait for is no part of it. */
  static get current(): Operation | undefined {
    const operation = operations.getStore();
    return operation?.isOver ? undefined : operation;
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await operations.run(this, async () => work());
      this.isOver = true;
      for (const close of this.closers.values()) await close();
      return result;
    } finally {
      this.isOver = true;
    }
  }

  /** Each session that the operation has written on judges those rows at its end. */
  atEnd(session: object, close: () => Promise<void>): void {
    this.closers.set(session, close);
  }

  /** Notes which of the application's objects stands for a row. */
  link(mapping: Mapping, key: Row, object: object): void {
    this.objects.set(nameOf(mapping, key), object);
  }

  objectOf(mapping: Mapping, row: Row): object | undefined {
    return this.objects.get(nameOf(mapping, row));
  }
}

function nameOf(mapping: Mapping, row: Row): string {
  return `${mapping.table.name} ${recordIdOf(mapping, row)}`;
}
