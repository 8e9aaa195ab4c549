import { AsyncLocalStorage } from 'node:async_hooks';
import type { Actor, Override } from './decision.js';

/** What is sent with each write. */
export interface SaveTerms {
  readonly context?: object;
  readonly override?: Override;
  readonly approvalId?: string;
  readonly form?: string;
  /** A declared action, to judge an update as. */
  readonly action?: string;
  /** Limits these terms to the rows of one entity, by its name, or to one object that TypeORM saves. */
  readonly only?: object | string;
  /** Lets every write pass unjudged and unlogged, as a migration may need. */
  readonly ungoverned?: boolean;
}

export interface Scope extends SaveTerms {
  /** A function is asked only when there is something to judge. */
  readonly actor?: Actor | (() => Actor | undefined | Promise<Actor | undefined>);
}

const scopes = new AsyncLocalStorage<Scope>();
const NO_SCOPE: Scope = {};

/**
 * Sets the actor and the terms of whatever `work` saves. Only the actor is inherited from an outer call.
 * TypeORM's own `data` option would not do: concurrent saves of one transaction overwrite each other's.
 */
export function withBylaw<Result>(scope: Scope, work: () => Result): Result {
  const own = { ...scope, actor: scope.actor ?? scopes.getStore()?.actor };
  const result = scopes.run(own, work);
  return isLazy(result) ? boundTo(own, result) : result;
}

/** A Prisma call does nothing until it is awaited, which is after `work` has returned. */
function isLazy(result: unknown): result is object {
  return Object.prototype.toString.call(result) === '[object PrismaPromise]';
}

function boundTo<Lazy extends object>(scope: Scope, lazy: Lazy): Lazy {
  return new Proxy(lazy, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return (...parameters: unknown[]) => withBylaw(scope, (): unknown => member.apply(target, parameters));
    },
  });
}

export function currentScope(): Scope {
  return scopes.getStore() ?? NO_SCOPE;
}

/** A function that fails is not taken to have named nobody: its error comes up where the write is judged. */
export async function lacksActor({ actor }: Scope): Promise<boolean> {
  try {
    return !(typeof actor === 'function' ? await actor() : actor);
  } catch {
    return false;
  }
}

export async function actorOf({ actor }: Scope): Promise<Actor> {
  const named = typeof actor === 'function' ? await actor() : actor;
  if (named) return named;
  throw new TypeError(
    'Bylaw was given no actor. Outside a signed-in request, name one with withBylaw({ actor }, ...).',
  );
}
