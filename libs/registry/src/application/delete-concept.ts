import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { planChange } from '#language';
import { conceptNamed } from '../domain/look-up.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

export class DeleteConcept extends Command<WriteResult> {
  constructor(
    readonly name: string,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(DeleteConcept)
export class DeleteConceptHandler implements ICommandHandler<DeleteConcept> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ name, options }: DeleteConcept): Promise<WriteResult> {
    return this.writer.write(options, ({ model }) =>
      planChange(model, { drafts: [], remove: [conceptNamed(model, name).name] }),
    );
  }
}
