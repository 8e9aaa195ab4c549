import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { mapPage, notFound, type LoggedDecision, type Page, type Principal, type Resource } from '#contracts';
import { logEntryOf, type Decision } from '../../decisions/domain/decision.js';
import { ModelSource } from '../../model/application/ports.js';
import { DecisionLog, type LogQuery } from './ports.js';

export type LogEntry = Resource<LoggedDecision>;

/** The log is always read through today's model, so that a field that was restricted later is concealed too. */
async function viewFor(reader: Principal, current: ModelSource): Promise<(decision: Decision) => LogEntry> {
  const { book } = await current.read();
  return (decision) => ({ id: decision.id, attributes: logEntryOf(decision, reader, book) });
}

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
    private readonly current: ModelSource,
  ) {}

  async execute({ id, reader }: ReadDecision): Promise<LogEntry> {
    const decision = await this.log.find(id);
    if (!decision) throw notFound('logged decision', id);
    return (await viewFor(reader, this.current))(decision);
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
    private readonly current: ModelSource,
  ) {}

  async execute({ query, reader }: ListDecisions): Promise<Page<LogEntry>> {
    return mapPage(await this.log.list(query), await viewFor(reader, this.current));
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
    private readonly current: ModelSource,
  ) {}

  execute({ filter, reader }: ExportDecisions): Promise<AsyncIterable<readonly LogEntry[]>> {
    return Promise.resolve(this.entries(filter, reader));
  }

  private async *entries(filter: LogQuery['filter'], reader: Principal): AsyncIterable<readonly LogEntry[]> {
    for await (const decisions of this.log.scan(filter)) yield decisions.map(await viewFor(reader, this.current));
  }
}
