import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal } from '#contracts';
import { draftOf, planChange, type Concept } from '#language';
import { changesNothing } from '../domain/accept-plan.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

export class DefineConcept extends Command<WriteResult> {
  constructor(
    readonly concept: Concept,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(DefineConcept)
export class DefineConceptHandler implements ICommandHandler<DefineConcept> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ concept, options }: DefineConcept): Promise<WriteResult> {
    return this.writer.write(options, (model) => {
      const plan = planChange(model, { drafts: [draftOf(concept)] });
      const existing = model.concepts.get(concept.name);
      if (existing && plan.ok && !changesNothing(plan)) throw definedOtherwise(existing);
      return plan;
    });
  }
}

function definedOtherwise({ name, type }: Concept): Refusal {
  const message = `The ${type} ${JSON.stringify(name)} exists with another definition. To replace it, use POST /api/v1/changes.`;
  return new Refusal('CONFLICT', message, { details: [{ field: 'concept.name', code: 'ALREADY_DEFINED', message }] });
}
