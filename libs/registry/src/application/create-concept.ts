import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { draftOf, planChange, type Concept } from '#language';
import { conflict } from '../domain/conflict.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

export class CreateConcept extends Command<WriteResult> {
  constructor(
    readonly concept: Concept,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(CreateConcept)
export class CreateConceptHandler implements ICommandHandler<CreateConcept> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ concept, options }: CreateConcept): Promise<WriteResult> {
    return this.writer.write(options, ({ model }) => {
      const existing = model.concepts.get(concept.name);
      if (!existing) return planChange(model, { drafts: [draftOf(concept)] });
      const message = `The ${existing.type} ${JSON.stringify(existing.name)} exists. To change it, use PATCH or POST /api/v1/changes.`;
      throw conflict('ALREADY_DEFINED', message, 'name');
    });
  }
}
