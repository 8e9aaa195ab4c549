import { Injectable } from '@nestjs/common';
import type { Json } from '#language';
import type { LoadedModel } from '../../model/application/ports.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { fitsIn } from '../domain/shorten.js';
import { ExcessiveWork } from '../domain/workload.js';
import { COMPUTATIONS, type ComputationName, type InputOf, type OutputOf } from './computations.js';

/** The most that the main thread takes on. Past the size, even estimating the steps would take too long. */
const MAIN_THREAD = { steps: 25_000, characters: 32_000 };

export interface ComputationTask<Name extends ComputationName = ComputationName> {
  readonly name: Name;
  readonly input: InputOf<Name>;
}

export abstract class ComputationThreads {
  /** Refuses work that takes too long, and says so when too much is waiting. */
  abstract run<Name extends ComputationName>(model: LoadedModel, task: ComputationTask<Name>): Promise<OutputOf<Name>>;
}

/** Judges small requests on the spot, and all others on another thread, so that no request holds up the rest. */
@Injectable()
export class ComputationRunner {
  constructor(
    private readonly threads: ComputationThreads,
    private readonly graph: RelationshipGraph,
  ) {}

  /** `sent` are the parts of the input whose size is up to the caller. */
  async run<Name extends ComputationName>(
    model: LoadedModel,
    task: ComputationTask<Name>,
    sent: Json,
  ): Promise<OutputOf<Name>> {
    if (fitsIn(sent, MAIN_THREAD.characters)) {
      try {
        const { book, engine } = model;
        return await COMPUTATIONS[task.name]({ book, engine, stepLimit: MAIN_THREAD.steps }, task.input, this.graph);
      } catch (error) {
        if (!(error instanceof ExcessiveWork)) throw error;
      }
    }
    return this.threads.run(model, task);
  }
}
