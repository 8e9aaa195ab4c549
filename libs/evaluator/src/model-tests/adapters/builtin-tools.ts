import type { Relationship } from '#contracts';
import type { Program } from '#language';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import type { PolicyEnginePort } from '#skeleton/policy/ports';
import { MemoryGraph } from '../../relationships/adapters/memory-graph.js';
import { LocalTools } from '../application/local-evaluator.js';

export class BuiltinTools extends LocalTools {
  engineOf(programs: readonly Program[]): Promise<PolicyEnginePort> {
    return new BuiltinEngineFactory().create(programs.map((program) => ({ program })));
  }

  graphOf(relationships: readonly Relationship[]): MemoryGraph {
    return new MemoryGraph(relationships);
  }
}
