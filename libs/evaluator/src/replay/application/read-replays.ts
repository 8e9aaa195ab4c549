import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound } from '#contracts';
import type { Principal, QueryOf, Replay, ReplaySample, Resource, ResultOf, routes } from '#contracts';
import { DecisionLog } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import { Rulebook } from '../../model/domain/rulebook.js';
import { sampleOf, summaryOf, type ReplayJob } from '../domain/job.js';
import { ReplayStore } from './ports.js';

export class ReadReplay extends Query<Resource<Replay>> {
  constructor(
    readonly id: string,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ReadReplay)
export class ReadReplayHandler implements IQueryHandler<ReadReplay> {
  constructor(
    private readonly store: ReplayStore,
    private readonly log: DecisionLog,
    private readonly current: ModelSource,
  ) {}

  async execute({ id, reader }: ReadReplay): Promise<Resource<Replay>> {
    const job = await this.store.find(id);
    if (!job) throw notFound('replay', id);
    // Samples cost a read each, which those who poll a running job should not cause.
    const samples = job.status === 'processing' ? [] : await this.samplesOf(job, reader);
    return { id, attributes: { ...job.checkpoint.results, ...summaryOf(job), diagnostics: job.diagnostics, samples } };
  }

  private async samplesOf({ id, semanticVersion, checkpoint }: ReplayJob, reader: Principal): Promise<ReplaySample[]> {
    const draft = checkpoint.results.samples.length > 0 ? await this.store.draftOf(id) : undefined;
    if (!draft) return [];
    const { book: current } = await this.current.read();
    const books = { current, draft: new Rulebook(semanticVersion, draft.programs, {}) };
    const shown = [];
    for (const sample of checkpoint.results.samples) {
      const logged = await this.log.find(sample.decisionId);
      if (logged) shown.push(sampleOf(sample, logged, reader, books));
    }
    return shown;
  }
}

export class ListReplays extends Query<ResultOf<typeof routes.listReplays>> {
  constructor(readonly query: QueryOf<typeof routes.listReplays>) {
    super();
  }
}

@QueryHandler(ListReplays)
export class ListReplaysHandler implements IQueryHandler<ListReplays> {
  constructor(private readonly store: ReplayStore) {}

  async execute({ query }: ListReplays): Promise<ResultOf<typeof routes.listReplays>> {
    return mapPage(await this.store.list(query), (job) => ({ id: job.id, attributes: summaryOf(job) }));
  }
}
