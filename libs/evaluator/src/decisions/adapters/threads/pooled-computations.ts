import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { NumberedParts, ThreadPool } from '#skeleton/runtime';
import type { LoadedModel } from '../../../model/application/ports.js';
import { RelationshipGraph } from '../../../relationships/application/ports.js';
import { ComputationThreads, type ComputationTask } from '../../application/computation-runner.js';
import type { ComputationName, OutputOf } from '../../application/computations.js';
import { ExcessiveWork } from '../../domain/workload.js';
import type { ModelIndex, ThreadQuestion, ThreadTask } from './protocol.js';

/** A decision is cut off just before its route would answer 503, so that the refusal can name the cause. */
const DEADLINE_SECONDS: Readonly<Record<ComputationName, number>> = { decide: 7, evaluatePolicy: 7, reconcile: 25 };

@Injectable()
export class PooledComputations extends ComputationThreads implements OnModuleDestroy {
  readonly #pool = new ThreadPool<ThreadTask, ThreadQuestion>(new URL('worker.js', import.meta.url));

  constructor(private readonly graph: RelationshipGraph) {
    super();
  }

  run<Name extends ComputationName>(model: LoadedModel, task: ComputationTask<Name>): Promise<OutputOf<Name>> {
    const parts = new NumberedParts();
    const seconds = DEADLINE_SECONDS[task.name];
    let costliest = 'the size of the request';
    const answer = (question: ThreadQuestion): unknown => {
      if ('part' in question) return parts.get(question.part);
      return 'walk' in question ? this.graph.walk(...question.walk) : ({ costliest } = question);
    };
    const overdue = (): ExcessiveWork => new ExcessiveWork(costliest, `it was cut off after ${seconds} s`);
    return this.#pool.run({ ...task, model: indexOf(model, parts) }, { deadlineMs: seconds * 1000, overdue, answer });
  }

  onModuleDestroy(): Promise<void> {
    return this.#pool.close();
  }
}

function indexOf({ book, engine, modules }: LoadedModel, { numberOf }: NumberedParts): ModelIndex {
  const programs = book.programs.map((program) => {
    const wasm = modules?.get(program.name);
    return { program: numberOf(program), wasm: wasm && numberOf(wasm) };
  });
  return {
    id: numberOf(book),
    semanticVersion: book.semanticVersion,
    engine: engine.name,
    world: numberOf(book.world),
    programs,
  };
}
