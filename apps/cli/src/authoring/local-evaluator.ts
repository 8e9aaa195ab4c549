import type { Relationship } from '#contracts';
import { BuiltinTools, LocalEvaluator, Rulebook } from '#evaluator/judging';
import type { Model, Program } from '#language';
import { findOpa, OpaCompiler, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import type { EngineName, PolicyEnginePort } from '#skeleton/policy/ports';
import { blameCommand, usageError } from '../failure.js';

export interface JudgingFlags {
  readonly engine: EngineName;
  readonly relationships?: string;
}

/** Files have no version until they are published. */
export const rulebookOf = (model: Model): Rulebook => new Rulebook(0, model.programs(), model.world());

class OpaTools extends BuiltinTools {
  constructor(private readonly compiler: OpaCompiler) {
    super();
  }

  override async engineOf(programs: readonly Program[]): Promise<PolicyEnginePort> {
    const compiled = programs.map(async (program) => ({ program, wasm: await this.compiler.compile(program) }));
    return new OpaWasmEngineFactory().create(await Promise.all(compiled));
  }
}

export async function localEvaluatorOf(model: Model, { engine, relationships }: JudgingFlags): Promise<LocalEvaluator> {
  const tools = engine === 'builtin' ? new BuiltinTools() : new OpaTools(new OpaCompiler(await requireOpa()));
  return new LocalEvaluator(rulebookOf(model), tools, await sharedRelationships(relationships));
}

async function requireOpa(): Promise<string> {
  const opa = await findOpa().catch(blameCommand);
  if (opa !== undefined) return opa;
  throw usageError('The engine opa-wasm needs OPA. Put opa on the PATH, or run "bylaw setup opa".');
}

/** Those of the file that `--relationships` names. */
export async function sharedRelationships(file: string | undefined): Promise<Relationship[] | undefined> {
  return file === undefined ? undefined : (await import('../relationships/read.js')).readRelationships(file);
}
