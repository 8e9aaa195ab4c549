import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Principal } from '#contracts';
import { Proposer } from '../proposals/application/proposer.js';
import { ChangePlanner, type Edit } from './change-planner.js';
import { ModelWriter, type WriteOptions, type WriteResult } from './model-writer.js';

export type Submitted = WriteResult | { readonly proposalId: string };

/** Publishes an edit or, where reviews are on, proposes it. */
export class PublishChange extends Command<Submitted> {
  constructor(
    readonly edit: Edit,
    readonly author: Principal,
    readonly options: Omit<WriteOptions, 'author'>,
  ) {
    super();
  }
}

@CommandHandler(PublishChange)
export class PublishChangeHandler implements ICommandHandler<PublishChange> {
  constructor(
    private readonly planner: ChangePlanner,
    private readonly writer: ModelWriter,
    private readonly proposer: Proposer,
  ) {}

  async execute({ edit, author, options: given }: PublishChange): Promise<Submitted> {
    const options = { ...given, author: author.id, restoredFrom: edit.restore };
    const proposalId = this.writer.needsReview(options) && (await this.proposer.propose(edit, author, options));
    if (proposalId) return { proposalId };
    return this.writer.write(options, (before) => this.planner.plan(before, { ...edit, analyse: options.dryRun }));
  }
}
