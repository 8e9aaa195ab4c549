import type { EngineName } from '#skeleton/policy/ports';
import type { RelationshipGraph } from '../../../relationships/application/ports.js';
import type { ComputationTask } from '../../application/computation-runner.js';

/** A model by the numbers of its parts. A thread asks for those that it does not hold yet. */
export interface ModelIndex {
  readonly id: number;
  readonly semanticVersion: number;
  readonly engine: EngineName;
  readonly world: number;
  readonly programs: readonly { readonly program: number; readonly wasm: number | undefined }[];
}

export interface ThreadTask extends ComputationTask {
  readonly model: ModelIndex;
}

export type ThreadQuestion =
  | { readonly part: number }
  | { readonly walk: Parameters<RelationshipGraph['walk']> }
  /** Said before the engine starts, since a thread that is cut off says nothing more. */
  | { readonly costliest: string };
