import type { JsonObject } from '../json.js';

export interface Actor extends JsonObject {
  readonly id: string;
  readonly roles: readonly string[];
}

/** All that a rule may read, as the caller sent it. */
export interface Facts {
  readonly record: JsonObject;
  readonly previous?: JsonObject;
  readonly context: JsonObject;
  readonly actor: Actor;
  readonly action: string;
  /** An ISO 8601 instant, fixed once per decision. */
  readonly now: string;
  /** The answers to `reaches`, by `keyOfPath`. One that is not here is unknown. */
  readonly paths?: ReadonlyMap<string, boolean>;
}

/** Stands for the row of an `fk` whose look-up failed. It is null itself, and all that lies in it is unknown. */
export const NO_ROW: JsonObject = Object.freeze({});

/** To be filled in, for judging an expression outside any decision. */
export const NO_FACTS: Facts = { record: {}, context: {}, actor: { id: '', roles: [] }, action: 'create', now: '' };

export type Verdict = boolean | 'unknown';

/** A path that an expression reads. `record` paths start at a declared field, as do `previous` paths. */
export interface Read {
  readonly source: 'record' | 'previous' | 'context' | 'actor' | 'action' | 'now';
  readonly segments: readonly string[];
}
