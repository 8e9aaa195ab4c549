import { setImmediate as ownTick } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { currentScope, type Scope } from '../scope.js';
import { CatalogCache } from '../writes/catalog.js';
import { GovernedTable } from '../writes/governed-table.js';
import { Judge, type Client } from '../writes/judge.js';
import { Operation } from '../writes/operation.js';
import { governed, modelOperations, type DriverAdapter } from './driver.js';
import { ModelMapping } from './mapping.js';
import type { ExtensionOptions } from './options.js';
import { modelsOf, type DataModel } from './schema.js';

export interface BylawExtension {
  <Prisma>(prisma: Prisma): Prisma;
  /** Once it is applied: rejects if the model lacks one of the entities, or has a field that no column holds. */
  readonly ready: Promise<void>;
}

interface AdapterFactory {
  readonly provider: string;
  connect(): Promise<DriverAdapter>;
}

/** The members with an underscore are Prisma's own. If a release moves them, the extension refuses to be applied. */
interface PrismaClient {
  readonly _runtimeDataModel?: DataModel;
  readonly _engineConfig?: { readonly adapter?: AdapterFactory; readonly inlineSchema?: string };
  $disconnect(): Promise<void>;
  $extends(extension: object): unknown;
}

interface Call {
  readonly model?: string;
  readonly operation: string;
  readonly args: unknown;
  readonly query: (args: unknown) => Promise<unknown>;
  readonly __internalParams: {
    readonly transaction?:
      { readonly kind: 'itx'; readonly id: string } | { readonly kind: 'batch'; readonly lock: object };
  };
}

const governedFactories = new WeakSet<AdapterFactory>();

/** For `prisma.$extends()`. It puts each write of the governed models to Bylaw, before its transaction commits. */
export function bylawExtension(client: Client, options: ExtensionOptions): BylawExtension {
  const judge = new Judge(client, options);
  let ready: Promise<void> | undefined;

  function extend(prisma: PrismaClient): unknown {
    const { _runtimeDataModel: dataModel, _engineConfig: { adapter: factory, inlineSchema } = {} } = prisma;
    if (!dataModel || !inlineSchema || factory?.provider !== 'postgres') {
      throw new TypeError(
        'The extension needs Prisma 7 with a driver adapter for PostgreSQL, such as @prisma/adapter-pg.',
      );
    }
    if (governedFactories.has(factory))
      throw new TypeError('Bylaw governs this driver adapter already. Extend it once.');
    const schema = { models: modelsOf(dataModel, inlineSchema), defaultSchema: 'public' };
    const tables = options.entities.map(
      (entity) => new GovernedTable(new ModelMapping(schema, entity.model, entity.deleteDate), entity, judge),
    );
    const database = { tables, catalog: new CatalogCache() };
    const connect = factory.connect.bind(factory);
    factory.connect = async () => {
      const adapter = await connect();
      schema.defaultSchema = adapter.getConnectionInfo?.().schemaName ?? 'public';
      return governed(adapter, database);
    };
    governedFactories.add(factory);
    // A client that has connected holds an adapter that is not wrapped. It connects again by itself.
    const reconnected = prisma.$disconnect();
    ready = Promise.all([judge.check(tables), reconnected]).then(() => undefined);
    ready.catch(() => undefined);
    const calls = new Calls();
    const $allOperations = async (call: Call): Promise<unknown> => {
      await reconnected;
      return calls.run(call);
    };
    return prisma.$extends({ name: 'bylaw', query: { $allOperations } });
  }

  const unapplied = (): Promise<void> => Promise.reject(new TypeError('Pass the extension to $extends() first.'));
  return Object.defineProperty(extend, 'ready', { get: () => ready ?? unapplied() }) as unknown as BylawExtension;
}

/**
 * Runs each call as an operation, in the scope of its own caller. Prisma gathers the calls that transactions make in
 * one tick, and sends them all in the scope of the first. So each gets a tick of its own, in the order of its transaction.
 */
class Calls {
  private readonly lastCalls = new Map<string, Promise<unknown>>();
  private readonly batches = new WeakMap<object, { readonly operation: Operation; readonly scope: Scope }>();

  run(call: Call): Promise<unknown> {
    const { transaction } = call.__internalParams;
    if (call.operation.startsWith('findUnique')) return call.query(call.args);
    if (!transaction) return send(call, new Operation());
    const inOwnTick = (operation: Operation) => async () => {
      await ownTick();
      return send(call, operation);
    };
    if (transaction.kind === 'batch') return inOwnTick(this.batchOf(transaction.lock, call))();
    // A call that a later extension makes within another would wait for that one for ever.
    const earlier = Operation.current ? undefined : this.lastCalls.get(transaction.id);
    const result = (earlier ?? Promise.resolve()).then(inOwnTick(new Operation()));
    const ended = result.catch(() => undefined);
    this.lastCalls.set(transaction.id, ended);
    void ended.then(() => this.lastCalls.get(transaction.id) === ended && this.lastCalls.delete(transaction.id));
    return result;
  }

  /** The calls of `$transaction([...])` reach the driver as one. */
  private batchOf(lock: object, { model }: Call): Operation {
    const batch = this.batches.get(lock) ?? { operation: new Operation(true), scope: currentScope() };
    this.batches.set(lock, batch);
    if (!isDeepStrictEqual(batch.scope, currentScope())) {
      throw new TypeError('The calls of $transaction([...]) share one withBylaw(). For several, pass it a function.');
    }
    if (model) modelOperations.add(batch.operation);
    return batch.operation;
  }
}

async function send({ model, args, query }: Call, operation: Operation): Promise<unknown> {
  if (model) modelOperations.add(operation);
  try {
    return await operation.run(() => query(args));
  } catch (error) {
    throw operation.failure ? operation.failure.error : error;
  }
}
