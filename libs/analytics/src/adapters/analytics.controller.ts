import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { mapPage, offsetOf, pageOf, pathOf, reportNameSchema, REPORTS, routes, sortParam, validate } from '#contracts';
import type { ReportName } from '#contracts';
import { AsFile, csvOf, Serves, type Call, type Reply } from '#skeleton/http';
import { Mirror } from '../application/mirror.js';
import { ListRecommendations } from '../application/list-recommendations.js';
import { ReadReport } from '../application/read-report.js';
import { columnsOf, reportCalled } from '../domain/report-names.js';

const { listReports, getReport, listRecommendations, exportAnalytics, rebuildAnalytics } = routes;

@Controller()
export class AnalyticsController {
  constructor(
    private readonly queries: QueryBus,
    private readonly mirror: Mirror,
  ) {}

  @Serves(listReports)
  list({ query }: Call<typeof listReports>): Reply<typeof listReports> {
    const reports = reportNameSchema.options.map((name) => ({ name, ...REPORTS[name], columns: columnsOf(name) }));
    return mapPage(pageOf(reports, query), (report) => ({
      id: report.name,
      attributes: report,
      links: linksOf(report.name),
    }));
  }

  @Serves(getReport)
  async report({ params, query, accept }: Call<typeof getReport>): Promise<Reply<typeof getReport>> {
    const { filter: scope, interval, limit, format = accept?.includes('text/csv') ? 'csv' : 'json' } = query;
    const report = reportCalled(params.report);
    const sort = validate(sortParam(columnsOf(report)).default([]), query.sort, 'sort');
    const terms = { scope, interval, limit, offset: offsetOf(query), sort };
    const attributes = await this.queries.execute(new ReadReport(report, terms));
    const { rows, totalRows, current } = attributes;
    if (format === 'json') return { id: report, attributes, links: linksOf(report) };
    return new AsFile({
      mediaType: 'text/csv',
      filename: `${report}.csv`,
      content: csvOf(columnsOf(report), [rows]),
      headers: { 'x-total-count': String(totalRows), 'x-report-current': String(current) },
    });
  }

  @Serves(listRecommendations)
  async recommendations({ query }: Call<typeof listRecommendations>): Promise<Reply<typeof listRecommendations>> {
    const { kind: wanted, ...scope } = query.filter;
    const all = await this.queries.execute(new ListRecommendations(scope));
    const matching = all.filter(({ kind }) => kind === (wanted ?? kind));
    return mapPage(pageOf(matching, query), (attributes) => ({
      id: `${attributes.kind}:${attributes.rule}`,
      attributes,
      links: { rule: pathOf(routes.getPolicy, { id: attributes.rule }) },
    }));
  }

  @Serves(exportAnalytics)
  async export({ query: { table, filter } }: Call<typeof exportAnalytics>): Promise<Reply<typeof exportAnalytics>> {
    const content = await this.mirror.read((warehouse) => warehouse.parquet(table, filter));
    return { mediaType: exportAnalytics.answer.mediaTypes[0], filename: `${table}.parquet`, content };
  }

  @Serves(rebuildAnalytics)
  async rebuild(): Promise<undefined> {
    await this.mirror.rebuild();
  }
}

function linksOf(report: ReportName): Record<string, string> {
  return { self: pathOf(getReport, { report }) };
}
