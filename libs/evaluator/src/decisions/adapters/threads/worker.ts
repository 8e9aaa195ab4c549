import { LRUCache } from 'lru-cache';
import type { JsonObject, Program } from '#language';
import { BuiltinEngineFactory, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import type { PolicyEnginePort } from '#skeleton/policy/ports';
import { threadEntry, type Ask } from '#skeleton/runtime';
import { Rulebook } from '../../../model/domain/rulebook.js';
import type { ComputationTask } from '../../application/computation-runner.js';
import { COMPUTATIONS, type ComputationName } from '../../application/computations.js';
import { costliestOf } from '../../domain/workload.js';
import type { ModelIndex, ThreadQuestion, ThreadTask } from './protocol.js';

interface HeldModel {
  readonly book: Rulebook;
  readonly parts: Map<number, unknown>;
  readonly engines: Map<string, PolicyEnginePort>;
}

const FACTORIES = { builtin: new BuiltinEngineFactory(), 'opa-wasm': new OpaWasmEngineFactory() };

/** The published version, and room for the next one and for a draft. */
const held = new LRUCache<number, HeldModel>({ max: 3 });

/** One at a time, so that the main thread never has to copy a whole model at once. */
async function partOf<Part>(number: number, parts: HeldModel['parts'], ask: Ask<ThreadQuestion>): Promise<Part> {
  const known = [...held.values()].find((model) => model.parts.has(number))?.parts.get(number);
  parts.set(number, known ?? (await ask({ part: number })));
  return parts.get(number) as Part;
}

async function hold(
  { id, semanticVersion, world, programs }: ModelIndex,
  ask: Ask<ThreadQuestion>,
): Promise<HeldModel> {
  const parts = new Map<number, unknown>();
  const all = await Promise.all(programs.map(({ program }) => partOf<Program>(program, parts, ask)));
  const book = new Rulebook(semanticVersion, all, await partOf<JsonObject>(world, parts, ask));
  const model = { book, parts, engines: new Map<string, PolicyEnginePort>() };
  held.set(id, model);
  return model;
}

/** It loads a program when that is first asked, since few entities ever get here. */
function engineOf(index: ModelIndex, { book, parts, engines }: HeldModel, ask: Ask<ThreadQuestion>): PolicyEnginePort {
  const load = async (name: string): Promise<PolicyEnginePort> => {
    const position = book.programs.findIndex((program) => program.name === name);
    const [program, module] = [book.programs[position], index.programs[position]?.wasm];
    const wasm = module === undefined ? undefined : await partOf<Uint8Array>(module, parts, ask);
    const engine = await FACTORIES[index.engine].create(program ? [{ program, wasm }] : []);
    engines.set(name, engine);
    return engine;
  };
  const unused = (): Promise<never> => Promise.reject(new Error('A thread only evaluates rules.'));
  return {
    name: index.engine,
    isAllowed: unused,
    listPolicies: unused,
    evaluate: async (input) => {
      await ask({ costliest: costliestOf(input.rules, input.facts) });
      return (engines.get(input.program) ?? (await load(input.program))).evaluate(input);
    },
  };
}

export default threadEntry<ThreadTask, ThreadQuestion>(async ({ model: index, ...task }, ask) => {
  const model = held.get(index.id) ?? (await hold(index, ask));
  const compute = <Name extends ComputationName>({ name, input }: ComputationTask<Name>): Promise<unknown> =>
    COMPUTATIONS[name]({ book: model.book, engine: engineOf(index, model, ask) }, input, {
      walk: (...walk) => ask({ walk }),
    });
  return compute(task);
});
