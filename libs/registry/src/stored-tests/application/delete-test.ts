import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound } from '#contracts';
import { ChangePlanner } from '../../application/change-planner.js';
import { ModelWriter, type WriteOptions, type WriteResult } from '../../application/model-writer.js';
import { ModelHistory } from '../../application/ports.js';

export class DeleteTest extends Command<WriteResult> {
  constructor(
    readonly path: string,
    readonly options: WriteOptions,
  ) {
    super();
  }
}

@CommandHandler(DeleteTest)
export class DeleteTestHandler implements ICommandHandler<DeleteTest> {
  constructor(
    private readonly history: ModelHistory,
    private readonly planner: ChangePlanner,
    private readonly writer: ModelWriter,
  ) {}

  execute({ path, options }: DeleteTest): Promise<WriteResult> {
    return this.writer.write(options, async (before) => {
      if (!(await this.history.testsAt(before.version.semanticVersion)).has(path)) throw notFound('test', path);
      return this.planner.plan(before, { remove: [path] });
    });
  }
}
