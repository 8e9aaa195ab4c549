import type { ReactNode } from 'react';
import type { Report, ReportRow } from '#contracts';
import { decisionsLink } from '../navigation/links.js';
import { sum } from '../ui/format.js';
import { CHARTS, rowsOf, type Chart, type RankedReport } from './charts.js';
import { Legend } from './legend.js';

export function Ranking({ name, report, most }: { name: RankedReport; report: Report; most: number }): ReactNode {
  return <Bars chart={chartOf(name)} rows={rowsOf(report, name).slice(0, most)} />;
}

function chartOf<Name extends RankedReport>(name: Name): Chart<ReportRow<Name>> {
  return CHARTS[name];
}

/** Bars as a list of links, so that each is reached by the keyboard and read out with its figure. */
function Bars<Row extends ReportRow>({ chart, rows }: { chart: Chart<Row>; rows: readonly Row[] }): ReactNode {
  const { series, layout, whenEmpty } = chart;
  if (rows.length === 0) return <p className="nothing">{whenEmpty}</p>;
  const bars = rows.map((row) => ({ ...chart.bar(row), log: row.log }));
  const lengths = bars.flatMap(({ parts }) => (layout === 'compared' ? parts : sum(parts)));
  const full = layout === 'shares' ? 1 : Math.max(...lengths) || 1;
  return (
    <>
      <ol className={`bars ${layout ?? ''}`}>
        {bars.map(({ label, detail, parts, figure, log }, index) => (
          <li key={index}>
            <a href={log ? decisionsLink(log) : undefined}>
              <span className="label" title={`${label} ${detail}`}>
                {label} <small>{detail}</small>
              </span>
              <span className="figure">{figure}</span>
              <span className="track">
                {series.map(([title, tone], part) => (
                  <i
                    key={title}
                    className={`tone-${tone}`}
                    style={{ width: `${(100 * (parts[part] ?? 0)) / full}%` }}
                  />
                ))}
              </span>
            </a>
          </li>
        ))}
      </ol>
      {series.length > 1 && <Legend series={series.filter((_, part) => bars.some(({ parts }) => parts[part]))} />}
    </>
  );
}
