import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { SourceFile } from '#language';
import { ModelWriter, type WriteTerms, type Written } from './model-writer.js';
import { planFiles } from './plan-files.js';

export class PublishChange extends Command<Written> {
  constructor(
    readonly files: readonly SourceFile[],
    readonly terms: WriteTerms & { readonly prune: boolean },
  ) {
    super();
  }
}

@CommandHandler(PublishChange)
export class PublishChangeHandler implements ICommandHandler<PublishChange> {
  constructor(private readonly writer: ModelWriter) {}

  execute({ files, terms }: PublishChange): Promise<Written> {
    return this.writer.write(terms, (model) => planFiles(model, files, { prune: terms.prune, analyse: terms.dryRun }));
  }
}
