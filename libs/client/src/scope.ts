import { AsyncLocalStorage } from 'node:async_hooks';
import type { Actor, Override } from './decision.js';

/** What the subscriber sends with each save. */
export interface SaveTerms {
  readonly context?: object;
  readonly override?: Override;
  readonly approvalId?: string;
  readonly form?: string;
  /** A declared action, to judge an update as. */
  readonly action?: string;
  /** Limits these terms to one entity object, where a save cascades to others. */
  readonly only?: object;
  /** Lets every write pass unjudged and unlogged, as a migration may need. */
  readonly ungoverned?: boolean;
}

export interface Scope extends SaveTerms {
  /** A function is asked only when there is something to judge. */
  readonly actor?: Actor | (() => Actor | undefined | Promise<Actor | undefined>);
}

const scopes = new AsyncLocalStorage<Scope>();

/**
 * Sets the actor and the terms of whatever `work` saves. Only the actor is inherited from an outer call.
 * TypeORM's own `data` option would not do: concurrent saves of one transaction overwrite each other's.
 */
export function withBylaw<Result>(scope: Scope, work: () => Result): Result {
  return scopes.run({ ...scope, actor: scope.actor ?? scopes.getStore()?.actor }, work);
}

export function currentScope(): Scope {
  return scopes.getStore() ?? {};
}

export async function actorOf({ actor }: Scope): Promise<Actor> {
  const named = typeof actor === 'function' ? await actor() : actor;
  if (named) return named;
  throw new TypeError(
    'Bylaw was given no actor. Outside a signed-in request, name one with withBylaw({ actor }, ...).',
  );
}
