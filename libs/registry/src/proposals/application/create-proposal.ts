import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { invalid, type Principal, type ProposalRequest } from '#contracts';
import { conflict } from '../../domain/conflict.js';
import { Proposer, type ProposalOptions } from './proposer.js';

/** Answers the id of the proposal. */
export class CreateProposal extends Command<string> {
  constructor(
    readonly request: ProposalRequest,
    readonly author: Principal,
    readonly options: ProposalOptions & { readonly overwrite: boolean },
  ) {
    super();
  }
}

@CommandHandler(CreateProposal)
export class CreateProposalHandler implements ICommandHandler<CreateProposal> {
  constructor(private readonly proposer: Proposer) {}

  async execute({ request: { reason, ...edit }, author, options }: CreateProposal): Promise<string> {
    if (edit.restore !== undefined && (edit.files.length + edit.remove.length > 0 || edit.prune)) {
      throw invalid(
        'restore',
        'CONFLICTING_KEYS',
        'A proposal that restores a version takes no files, prune or remove.',
      );
    }
    const { overwrite } = options;
    const id = await this.proposer.propose({ ...edit, overwrite }, author, {
      ...options,
      reason: reason ?? options.reason,
    });
    if (id === undefined)
      throw conflict('NOTHING_CHANGES', 'The model is just so already: there is nothing to propose.');
    return id;
  }
}
