import { compileVerdicts } from '#language';
import type { CompiledProgram, PolicyEngineFactory, PolicyEnginePort } from '#skeleton/policy/ports';
import { LoadedProgram, PolicyEngine } from './engine.js';

/** Runs the checked rules as closures. It needs no compiler. */
export class BuiltinEngineFactory implements PolicyEngineFactory {
  readonly #loaded = new WeakMap<CompiledProgram, LoadedProgram>();

  create(programs: readonly CompiledProgram[]): Promise<PolicyEnginePort> {
    return Promise.resolve(
      new PolicyEngine(
        'builtin',
        programs.map((compiled) => this.load(compiled)),
      ),
    );
  }

  private load(compiled: CompiledProgram): LoadedProgram {
    const loaded =
      this.#loaded.get(compiled) ??
      new LoadedProgram(compiled.program, (rules) => compileVerdicts(rules.map(({ fires }) => fires)));
    this.#loaded.set(compiled, loaded);
    return loaded;
  }
}
