import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { holds, Refusal, routes, type InputOf, type Principal, type StoredTest } from '#contracts';
import { Peers } from '#skeleton/runtime';
import { PublishChange, type Submitted } from '../../application/publish-change.js';
import { storedTestOf } from '../../domain/test-files.js';

interface Created {
  readonly test: StoredTest;
  readonly submitted: Submitted;
}

/** Stores a logged decision as a test. That is a change like any other, and is reviewed like one. */
export class CreateTest extends Command<Created> {
  constructor(
    readonly request: InputOf<typeof routes.createTest>['body'],
    readonly author: Principal,
    readonly options: PublishChange['options'],
  ) {
    super();
  }
}

@CommandHandler(CreateTest)
export class CreateTestHandler implements ICommandHandler<CreateTest> {
  constructor(
    private readonly peers: Peers,
    private readonly commands: CommandBus,
  ) {}

  async execute({ request: { decisionId, name }, author, options }: CreateTest): Promise<Created> {
    if (!holds(author, 'bylaw:auditor')) {
      throw new Refusal(
        'FORBIDDEN',
        'A test shows the record of the decision, so this also needs the role bylaw:auditor.',
      );
    }
    const file = await this.peers.call(routes.testOfDecision, { params: { id: decisionId }, query: { name } });
    const reason = options.reason ?? `Keep the decision ${decisionId} as a test`;
    const submitted = await this.commands.execute(new PublishChange({ files: [file] }, author, { ...options, reason }));
    return { test: storedTestOf(file), submitted };
  }
}
