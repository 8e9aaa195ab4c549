import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { planRestore } from '#language';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';
import { ModelHistory } from './ports.js';

export class RestoreVersion extends Command<WriteResult> {
  constructor(
    readonly semanticVersion: number,
    readonly options: WriteOptions,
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

  async execute({ semanticVersion, options }: RestoreVersion): Promise<WriteResult> {
    await this.history.get(semanticVersion);
    const concepts = await this.history.conceptsAt(semanticVersion);
    return this.writer.write({ ...options, restoredFrom: semanticVersion }, (model) => planRestore(model, concepts));
  }
}
