import { ChartColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { REPORTS, routes, type ReportName } from '#contracts';
import { amended, useAddress } from '../navigation/address.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Card } from '../ui/card.js';
import { Empty } from '../ui/empty.js';
import { count } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Recommendations } from './recommendations.js';
import { CHARTS, isRanked, rowsOf } from './charts.js';
import { useReport, type ReportQuery } from './read-report.js';
import { StaleReportNotice, ReportChart } from './report-chart.js';
import { ScopeChoices, useScope } from './scope.js';
import { Totals } from './totals.js';

const MOST_BARS = 5;

export function DashboardPage(): ReactNode {
  const choices = useHasAccess(routes.getReport) && <ScopeChoices />;
  return (
    <Page title="Dashboard" lead="How the rules fare in real use." actions={choices}>
      <RoleNeeded route={routes.getReport} doing="Reading the reports">
        <Reports />
      </RoleNeeded>
    </Page>
  );
}

function Reports(): ReactNode {
  const scope = useScope();
  return (
    <Loaded answer={useReport('exception-frequency', scope)}>
      {(report) =>
        report.rows.length === 0 ? (
          <NoDecisions filtered={Object.values(scope).some(Boolean)} />
        ) : (
          <>
            <StaleReportNotice report={report} />
            <Totals rows={rowsOf(report, 'exception-frequency')} scope={scope} />
            <ReportCard name="exception-frequency" scope={scope} />
            <Recommendations entity={scope['filter[entity]']} />
            <div className="reports">
              {Object.keys(CHARTS)
                .filter(isRanked)
                .map((name) => (
                  <ReportCard key={name} name={name} scope={scope} />
                ))}
            </div>
          </>
        )
      }
    </Loaded>
  );
}

function ReportCard({ name, scope }: { name: ReportName; scope: ReportQuery }): ReactNode {
  const { query } = useAddress();
  const answer = useReport(name, isRanked(name) ? { ...scope, limit: MOST_BARS } : scope);
  const { totalRows = 0, interval = 'period' } = answer.data ?? {};
  const { title } = REPORTS[name];
  const more = isRanked(name) && totalRows > MOST_BARS ? `All ${count(totalRows)}` : 'Details';
  return (
    <Card
      title={title}
      hint={isRanked(name) ? CHARTS[name].question : `How many decisions ended in each way, by the ${interval}?`}
      aside={
        <a className="small" href={amended({ path: ['reports', name], query }, {})} aria-label={`${more}: ${title}`}>
          {more}
        </a>
      }
    >
      <Loaded answer={answer}>{(report) => <ReportChart report={report} most={MOST_BARS} />}</Loaded>
    </Card>
  );
}

function NoDecisions({ filtered }: { filtered: boolean }): ReactNode {
  return filtered ? (
    <Empty icon={ChartColumn} title="No decisions match" action={<a href="#/reports">Clear the filters</a>} />
  ) : (
    <Empty icon={ChartColumn} title="No decisions yet">
      Reports appear as applications ask for decisions. To see some now, run <code>bylaw demo</code>.
    </Empty>
  );
}
