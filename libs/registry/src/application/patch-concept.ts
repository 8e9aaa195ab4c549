import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { draftOf, planChange, type JsonObject } from '#language';
import { conceptNamed } from '../domain/look-up.js';
import { mergePatch } from '../domain/merge-patch.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

export class PatchConcept extends Command<WriteResult> {
  constructor(
    readonly name: string,
    readonly patch: JsonObject,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(PatchConcept)
export class PatchConceptHandler implements ICommandHandler<PatchConcept> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ name, patch, options }: PatchConcept): Promise<WriteResult> {
    return this.writer.write(options, ({ model }) => {
      const concept = conceptNamed(model, name);
      return planChange(model, {
        drafts: [draftOf({ ...concept, attributes: mergePatch(concept.attributes, patch) })],
        remove: [name],
      });
    });
  }
}
