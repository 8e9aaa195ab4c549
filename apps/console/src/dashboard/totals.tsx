import type { ReactNode } from 'react';
import type { ReportRow } from '#contracts';
import { OUTCOME_STYLES } from '../explanation/outcome.js';
import { decisionsLink } from '../navigation/links.js';
import { Figures } from '../ui/figures.js';
import { count, percent, sum } from '../ui/format.js';
import type { ReportQuery } from './read-report.js';

const PARTS = [
  { ...OUTCOME_STYLES.block, column: 'blocked', filter: { outcome: 'block' } },
  { ...OUTCOME_STYLES.require_approval, column: 'approvalsRequired', filter: { outcome: 'require_approval' } },
  { ...OUTCOME_STYLES.warn, column: 'warned', filter: { outcome: 'warn' } },
  { title: 'Overridden', tone: 'accent', column: 'overridden', filter: { overridden: 'true' } },
] as const;

interface Props {
  readonly rows: readonly ReportRow<'exception-frequency'>[];
  readonly scope: ReportQuery;
}

export function Totals({ rows, scope }: Props): ReactNode {
  const all = sum(rows.map(({ decisions }) => decisions));
  const parts = PARTS.map(({ title, tone, column, filter }) => {
    const part = sum(rows.map((row) => row[column]));
    const href = decisionsLink({ ...scope, ...filter });
    return { label: title, tone, value: count(part), note: percent(part / all), href };
  });
  return <Figures figures={[{ label: 'Decisions', value: count(all), href: decisionsLink(scope) }, ...parts]} />;
}
