import type { PolicyEnginePort } from '#skeleton/policy/ports';
import type { Rulebook } from '../domain/rulebook.js';

/** One version of the model, with the engine that runs it. */
export interface LoadedModel {
  readonly book: Rulebook;
  readonly engine: PolicyEnginePort;
  /** The WASM module of each program, by name, from which another thread can make the same engine. */
  readonly modules?: ReadonlyMap<string, Uint8Array | undefined>;
  /** The most work that one request may cause. By default, the limit of the API. */
  readonly stepLimit?: number;
}

export abstract class ModelSource {
  /** The newest version to be had. Refuses where that is not the `pinned` one, or where there is none yet. */
  abstract read(pinned?: number): Promise<LoadedModel>;
}
