import { lazy, Suspense, type ReactNode } from 'react';
import type { Report } from '#contracts';
import { Loading } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { Ranking } from './ranking.js';

const Timeline = lazy(() => import('./timeline.js'));

export function ReportChart({ report, most }: { report: Report; most: number }): ReactNode {
  if (report.report !== 'exception-frequency') return <Ranking name={report.report} report={report} most={most} />;
  if (report.rows.length === 0) return <p className="nothing">No decision has been logged.</p>;
  return (
    <Suspense fallback={<Loading />}>
      <Timeline report={report} />
    </Suspense>
  );
}

export function StaleReportNotice({ report }: { report: Report }): ReactNode {
  return !report.current && <Notice tone="warn">The latest decisions may be missing from these figures.</Notice>;
}
