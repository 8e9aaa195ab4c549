import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { planRestore } from '#language';
import { ModelWriter, type WriteTerms, type Written } from './model-writer.js';
import { ModelHistory } from './ports.js';

export class RestoreVersion extends Command<Written> {
  constructor(
    readonly semanticVersion: number,
    readonly terms: WriteTerms,
  ) {
    super();
  }
}

@CommandHandler(RestoreVersion)
export class RestoreVersionHandler implements ICommandHandler<RestoreVersion> {
  constructor(
    private readonly history: ModelHistory,
    private readonly writer: ModelWriter,
  ) {}

  async execute({ semanticVersion, terms }: RestoreVersion): Promise<Written> {
    await this.history.get(semanticVersion);
    const concepts = await this.history.conceptsAt(semanticVersion);
    return this.writer.write({ ...terms, restoredFrom: semanticVersion }, (model) => planRestore(model, concepts));
  }
}
