import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { SourceFile } from '#language';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';
import { planFiles } from './plan-files.js';

export class PublishChange extends Command<WriteResult> {
  constructor(
    readonly files: readonly SourceFile[],
    readonly options: WriteOptions & { readonly prune: boolean },
  ) {
    super();
  }
}

@CommandHandler(PublishChange)
export class PublishChangeHandler implements ICommandHandler<PublishChange> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ files, options }: PublishChange): Promise<WriteResult> {
    return this.writer.write(options, (model) =>
      planFiles(model, files, { prune: options.prune, analyse: options.dryRun }),
    );
  }
}
