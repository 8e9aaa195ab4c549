import { BylawError } from '#client';
import { Rulebook, type LoadedModel } from '#evaluator/judging';
import { compileSources, formatDiagnostic, isError, loadModel, type Model } from '#language';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import type { ModelFile, Snapshot } from './model-sources.js';

export interface LocalModel extends LoadedModel {
  readonly snapshot: Snapshot;
}

/** Files have no version until they are published. */
const UNPUBLISHED = 0;

export async function modelOfFiles(files: readonly ModelFile[]): Promise<LocalModel> {
  const plan = compileSources(files);
  if (plan.ok) return load(plan.model, UNPUBLISHED);
  const details = plan.diagnostics.filter(isError).map((diagnostic) => ({ ...diagnostic }));
  const message = ['The model has errors:', ...details.map(formatDiagnostic)].join('\n');
  throw new BylawError(message, { status: 400, code: 'VALIDATION_ERROR', details });
}

/** Rejects where this release cannot read all of it: no rule is ever left out. */
export async function modelOfSnapshot({ semanticVersion, concepts }: Snapshot): Promise<LocalModel> {
  if (!Number.isSafeInteger(semanticVersion) || !Array.isArray(concepts)) {
    throw new TypeError('A snapshot is {semanticVersion, concepts}, as GET /dsl/concepts gives it.');
  }
  try {
    return await load(loadModel(concepts), semanticVersion);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const message = `Version ${semanticVersion} of the model cannot be read. It may need a later bylaw-client. ${reason}`;
    throw new BylawError(message, { status: 422, code: 'UNPROCESSABLE', cause });
  }
}

async function load(model: Model, semanticVersion: number): Promise<LocalModel> {
  const programs = model.programs();
  return {
    book: new Rulebook(semanticVersion, programs, model.world()),
    engine: await new BuiltinEngineFactory().create(programs.map((program) => ({ program }))),
    snapshot: { semanticVersion, concepts: [...model.concepts.values()] },
  };
}
