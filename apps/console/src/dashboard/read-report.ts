import useSWR from 'swr';
import { routes, type InputOf, type Report, type ReportName } from '#contracts';
import { api } from '../api/client.js';
import type { Answer } from '../api/use-answer.js';

export type ReportQuery = NonNullable<InputOf<typeof routes.getReport>['query']>;

const AS_CSV = { ...routes.getReport, answer: { kind: 'file', mediaTypes: ['text/csv'] } } as const;

/** All of a report's rows, or with a `limit` the first few. Totals of one page would be silently too low. */
export function useReport(name: ReportName, query: ReportQuery): Answer<Report> {
  return useSWR<Report, unknown>(['report', name, query], () => readReport(name, query), { refreshInterval: 30_000 });
}

async function readReport(report: ReportName, query: ReportQuery): Promise<Report> {
  const read = async (more: ReportQuery): Promise<Report> =>
    (await api.call(routes.getReport, { params: { report }, query: { ...query, ...more } })).attributes;
  const first = await read({});
  const pages = query.limit === undefined ? Math.ceil(first.totalRows / (first.rows.length || Infinity)) : 1;
  const rows = [first.rows];
  // The server chooses the interval by the data, which may grow meanwhile.
  for (let page = 2; page <= pages; page++) rows.push((await read({ page, interval: first.interval })).rows);
  return Object.assign(first, { rows: rows.flat() });
}

/** Every page, under the first one's header. */
export async function reportAsCsv(report: ReportName, query: ReportQuery): Promise<string> {
  let csv = '';
  for (let page = 1; ; page++) {
    const text = await (
      await api.call(AS_CSV, { params: { report }, query: { ...query, page, format: 'csv' } })
    ).text();
    const rows = text.slice(text.indexOf('\n') + 1);
    csv += page === 1 ? text : rows;
    if (rows === '') return csv;
  }
}
