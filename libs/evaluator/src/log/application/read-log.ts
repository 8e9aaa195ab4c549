import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound, type Page, type Principal } from '#contracts';
import { LogView, type LogEntry } from './log-view.js';
import { DecisionLog, type LogQuery } from './ports.js';

export class ReadDecision extends Query<LogEntry> {
  constructor(
    readonly id: string,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ReadDecision)
export class ReadDecisionHandler implements IQueryHandler<ReadDecision> {
  constructor(
    private readonly log: DecisionLog,
    private readonly view: LogView,
  ) {}

  async execute({ id, reader }: ReadDecision): Promise<LogEntry> {
    const decision = await this.log.find(id);
    if (!decision) throw notFound('logged decision', id);
    return (await this.view.of([decision], reader))(decision);
  }
}

export class ListDecisions extends Query<Page<LogEntry>> {
  constructor(
    readonly query: LogQuery,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ListDecisions)
export class ListDecisionsHandler implements IQueryHandler<ListDecisions> {
  constructor(
    private readonly log: DecisionLog,
    private readonly view: LogView,
  ) {}

  async execute({ query, reader }: ListDecisions): Promise<Page<LogEntry>> {
    const page = await this.log.list(query);
    return mapPage(page, await this.view.of(page.items, reader));
  }
}

export class ExportDecisions extends Query<AsyncIterable<readonly LogEntry[]>> {
  constructor(
    readonly filter: LogQuery['filter'],
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ExportDecisions)
export class ExportDecisionsHandler implements IQueryHandler<ExportDecisions> {
  constructor(
    private readonly log: DecisionLog,
    private readonly view: LogView,
  ) {}

  execute({ filter, reader }: ExportDecisions): Promise<AsyncIterable<readonly LogEntry[]>> {
    return Promise.resolve(this.entries(filter, reader));
  }

  private async *entries(filter: LogQuery['filter'], reader: Principal): AsyncIterable<readonly LogEntry[]> {
    for await (const decisions of this.log.scan(filter)) yield decisions.map(await this.view.of(decisions, reader));
  }
}
