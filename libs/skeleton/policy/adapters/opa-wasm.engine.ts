import { regoEntrypoint, regoQuery, tablesIn } from '#language';
import type { CompiledProgram, PolicyEngineFactory, PolicyEnginePort } from '#skeleton/policy/ports';
import { failure, LoadedProgram, PolicyEngine } from './engine.js';
import { WasmPolicy } from './opa/wasm-policy.js';

/** Runs each program's Rego, as `opa build -t wasm` compiled it. */
export class OpaWasmEngineFactory implements PolicyEngineFactory {
  readonly #loaded = new WeakMap<CompiledProgram, LoadedProgram>();
  readonly #policies = new WeakMap<Uint8Array, WasmPolicy>();

  async create(programs: readonly CompiledProgram[]): Promise<PolicyEnginePort> {
    const loaded: LoadedProgram[] = [];
    for (const compiled of programs) loaded.push(this.#loaded.get(compiled) ?? (await this.load(compiled)));
    return new PolicyEngine('opa-wasm', loaded);
  }

  private async load(compiled: CompiledProgram): Promise<LoadedProgram> {
    const { program, wasm } = compiled;
    try {
      if (!wasm) throw new Error('it has not been compiled to WASM');
      const policy = this.#policies.get(wasm) ?? (await WasmPolicy.load(wasm));
      this.#policies.set(wasm, policy);
      policy.supply(tablesIn(program.rules.map(({ fires }) => fires.term)));
      const entrypoint = regoEntrypoint(program);
      const loaded = new LoadedProgram(program, (rules) => {
        const query = regoQuery(program, rules);
        return (facts) => query.verdicts(policy.evaluate(entrypoint, query.input(facts), query.hasPatterns));
      });
      this.#loaded.set(compiled, loaded);
      return loaded;
    } catch (cause) {
      throw failure(`The opa-wasm engine could not load "${program.name}"`, cause);
    }
  }
}
