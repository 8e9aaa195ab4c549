import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { invalid, Refusal, routes, type Principal, type Replay, type ReplayRequest, type Resource } from '#contracts';
import { Clock, Ids, Peers, UnitOfWork } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import { pendingJob, summaryOf } from '../domain/job.js';
import { NO_RESULTS } from '../domain/totals.js';
import { Replayer, ReplayStore } from './ports.js';
import { ReplayRunner } from './replay-runner.js';

export class StartReplay extends Command<Resource<Replay>> {
  constructor(
    readonly request: ReplayRequest,
    readonly requester: Principal,
  ) {
    super();
  }
}

@CommandHandler(StartReplay)
export class StartReplayHandler implements ICommandHandler<StartReplay> {
  constructor(
    private readonly peers: Peers,
    private readonly current: ModelSource,
    private readonly store: ReplayStore,
    private readonly replayer: Replayer,
    private readonly runner: ReplayRunner,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  async execute({ request: { files, prune, ...scope }, requester }: StartReplay): Promise<Resource<Replay>> {
    if (Date.parse(scope.since ?? '') >= Date.parse(scope.until ?? '')) {
      throw invalid('until', 'EMPTY_PERIOD', 'until must be later than since.');
    }
    // A misspelt name would otherwise pass as a replay that found nothing.
    if (scope.entity !== undefined) (await this.current.read()).book.entity(scope.entity);
    const planned = await this.peers.call(routes.planDraft, { body: { files, prune } }).catch(asBadRequest);
    const { semanticVersion, diagnostics, ...draft } = planned;
    const terms = { id: this.ids.next(), semanticVersion, diagnostics, scope, horizon: await this.replayer.horizon() };
    const job = pendingJob(terms, requester, this.clock.now());
    await this.work.transaction(async () => {
      await this.store.add(job, draft);
      this.work.afterCommit(() => this.runner.wake());
    });
    return { id: job.id, attributes: { ...NO_RESULTS, ...summaryOf(job), diagnostics, samples: [] } };
  }
}

/** Nothing is being changed, so what would be a conflict at publish is just a fault of the draft. */
function asBadRequest(error: unknown): never {
  if (!(error instanceof Refusal) || error.code !== 'CONFLICT') throw error;
  throw new Refusal('VALIDATION_ERROR', error.message, { details: error.details });
}
