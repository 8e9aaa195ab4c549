import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { planChange } from '#language';
import { conceptNamed } from '../domain/look-up.js';
import { ModelWriter, type WriteTerms, type Written } from './model-writer.js';

export class DeleteConcept extends Command<Written> {
  constructor(
    readonly name: string,
    readonly terms: WriteTerms,
  ) {
    super();
  }
}

@CommandHandler(DeleteConcept)
export class DeleteConceptHandler implements ICommandHandler<DeleteConcept> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ name, terms }: DeleteConcept): Promise<Written> {
    return this.writer.write(terms, (model) =>
      planChange(model, { drafts: [], remove: [conceptNamed(model, name).name] }),
    );
  }
}
