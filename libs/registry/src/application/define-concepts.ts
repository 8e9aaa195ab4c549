import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Refusal } from '#contracts';
import { draftOf, planChange, type Concept, type Model, type SourceFile, type SourcePlan } from '#language';
import { conflict } from '../domain/conflict.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';
import { SourcePlanner } from './source-planner.js';

export type Definitions = { readonly concept: Concept } | { readonly files: readonly SourceFile[] };

interface Defined extends WriteResult {
  readonly names: readonly string[];
}

/** Adds concepts. One that exists just so is left as it is, and none is replaced. */
export class DefineConcepts extends Command<Defined> {
  constructor(
    readonly definitions: Definitions,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(DefineConcepts)
export class DefineConceptsHandler implements ICommandHandler<DefineConcepts> {
  constructor(
    private readonly writer: ModelWriter,
    private readonly planner: SourcePlanner,
  ) {}

  async execute({ definitions, options }: DefineConcepts): Promise<Defined> {
    let names: string[] = [];
    const result = await this.writer.write(options, async ({ model }) => {
      const plan =
        'files' in definitions
          ? await this.planner.planFiles(model, definitions.files, {})
          : planConcept(model, definitions.concept);
      if (!plan.ok) return plan;
      const replaced = plan.upserted.find(({ name }) => model.concepts.has(name));
      if (replaced) throw definedOtherwise(replaced, 'concept' in definitions ? 'concept.name' : replaced.name);
      names = [...plan.named];
      return plan;
    });
    return { ...result, names };
  }
}

function planConcept(model: Model, concept: Concept): SourcePlan {
  const plan = planChange(model, { drafts: [draftOf(concept)] });
  return plan.ok ? { ...plan, named: new Set([concept.name]), namedByFile: new Map() } : plan;
}

function definedOtherwise({ name, type }: Concept, field: string): Refusal {
  const message = `The ${type} ${JSON.stringify(name)} exists with another definition. To replace it, use POST /api/v1/changes.`;
  return conflict('ALREADY_DEFINED', message, field);
}
