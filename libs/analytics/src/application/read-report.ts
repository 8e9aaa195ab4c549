import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { reportSchema, type Report, type ReportName } from '#contracts';
import { drillDown } from '../domain/drill-down.js';
import { intervalFor } from '../domain/scope.js';
import { Mirror } from './mirror.js';
import type { ReportTerms } from './ports.js';

export class ReadReport extends Query<Report> {
  constructor(
    readonly name: ReportName,
    readonly terms: ReportTerms,
  ) {
    super();
  }
}

@QueryHandler(ReadReport)
export class ReadReportHandler implements IQueryHandler<ReadReport> {
  constructor(private readonly mirror: Mirror) {}

  async execute({ name: report, terms }: ReadReport): Promise<Report> {
    const { scope } = terms;
    return this.mirror.read(async (warehouse, current) => {
      const hasPeriods = report === 'exception-frequency';
      const interval = hasPeriods ? (terms.interval ?? intervalFor(await warehouse.span(scope))) : undefined;
      const table = await warehouse.report(report, { ...terms, interval });
      const rows = table.rows.map((row) => ({ ...row, log: drillDown(report, row, { scope, interval }) }));
      return reportSchema.parse({ ...table, report, current, interval, rows });
    });
  }
}
