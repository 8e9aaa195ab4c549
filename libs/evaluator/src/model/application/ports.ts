import type { PolicyEnginePort } from '#skeleton/policy/ports';
import type { Rulebook } from '../domain/rulebook.js';

/** One version of the model, with the engine that runs it. */
export interface LoadedModel {
  readonly book: Rulebook;
  readonly engine: PolicyEnginePort;
}

export abstract class ModelSource {
  /** The newest version to be had. Refuses where that is not the `pinned` one, or where there is none yet. */
  abstract read(pinned?: number): Promise<LoadedModel>;
}
