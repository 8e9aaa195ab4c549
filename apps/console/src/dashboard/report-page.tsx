import { ChartColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { offsetOf, reportNameSchema, REPORTS, routes, type Report, type ReportName, type ReportRow } from '#contracts';
import { amended, useAddress } from '../navigation/address.js';
import { decisionsLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Download } from '../ui/download.js';
import { Empty } from '../ui/empty.js';
import { capitalised, count, duration, instant, percent, words } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';
import { reportAsCsv, useReport, type ReportQuery } from './read-report.js';
import { StaleReportNotice, ReportChart } from './report-chart.js';
import { ScopeChoices, useScope } from './scope.js';

const MOST_BARS = 12;
const INSTANTS = /At$|^period$/;
const SHARES = /^(rate.*|share|noise|change)$/;

export function ReportPage({ name: given }: { name: string }): ReactNode {
  const { query } = useAddress();
  const scope = useScope();
  const may = useHasAccess(routes.getReport);
  const back = { title: 'Dashboard', href: amended({ path: ['reports'], query }, {}) };
  const name = reportNameSchema.safeParse(given).data;
  if (name === undefined) {
    return (
      <Page title="Not found" back={back}>
        <Empty icon={ChartColumn} title="There is no such report" />
      </Page>
    );
  }
  const { title, description } = REPORTS[name];
  return (
    <Page title={title} lead={description} back={back} actions={may && <Actions name={name} scope={scope} />}>
      <RoleNeeded route={routes.getReport} doing="Reading the reports">
        <FullReport name={name} scope={scope} />
      </RoleNeeded>
    </Page>
  );
}

interface Props {
  readonly name: ReportName;
  readonly scope: ReportQuery;
}

function Actions({ name, scope }: Props): ReactNode {
  return (
    <>
      <ScopeChoices />
      <Download filename={`${name}.csv`} read={() => reportAsCsv(name, scope)}>
        CSV
      </Download>
    </>
  );
}

function FullReport({ name, scope }: Props): ReactNode {
  const paging = usePaging();
  return (
    <Loaded answer={useReport(name, scope)}>
      {(report) => (
        <>
          <StaleReportNotice report={report} />
          <div className="card stack whole-report">
            <ReportChart report={report} most={MOST_BARS} />
          </div>
          {report.rows.length > 0 && (
            <Table<ReportRow>
              label={REPORTS[name].title}
              rows={report.rows.slice(offsetOf(paging), offsetOf(paging) + paging.limit)}
              columns={columnsOf(report)}
            />
          )}
          <Pager total={report.rows.length} />
        </>
      )}
    </Loaded>
  );
}

function columnsOf({ rows }: Report): Column<ReportRow>[] {
  const valueIn = (row: ReportRow, name: string): unknown => Reflect.get(row, name);
  const names = Object.keys(rows[0] ?? {}).filter((name) => name !== 'log');
  return names.map((name, index) => ({
    title: capitalised(words(name.replace(/(Seconds|At)$/, ''))),
    numeric: rows.some((row) => typeof valueIn(row, name) === 'number'),
    cell: (row) => {
      const text = textOf(name, valueIn(row, name));
      if (index > 0 || !row.log) return <span className={INSTANTS.test(name) ? 'whole' : undefined}>{text}</span>;
      return (
        <a className="row-link" href={decisionsLink(row.log)} title="The decisions behind this row">
          {text}
        </a>
      );
    },
  }));
}

function textOf(column: string, value: unknown): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'string') return INSTANTS.test(column) ? instant(value) : value;
  if (typeof value !== 'number') return '–';
  if (column.endsWith('Seconds')) return duration(value);
  return SHARES.test(column) ? percent(value) : count(value);
}
