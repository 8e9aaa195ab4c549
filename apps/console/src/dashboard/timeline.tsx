import { gridY, plot, rectY, ruleY, utcInterval } from '@observablehq/plot';
import { useEffect, useRef, type ReactNode } from 'react';
import type { DecisionOutcome, Interval, Report } from '#contracts';
import { OUTCOME_STYLES } from '../explanation/outcome.js';
import { decisionsLink } from '../navigation/links.js';
import { count, instant, LOCALE, sum } from '../ui/format.js';
import { useWidth } from '../ui/use-width.js';
import { rowsOf } from './charts.js';
import { Legend } from './legend.js';

const HEIGHT = 176;

const TICKS: Readonly<Record<Interval, Intl.DateTimeFormatOptions>> = {
  second: { timeStyle: 'medium' },
  minute: { timeStyle: 'short' },
  hour: { weekday: 'short', hour: '2-digit', minute: '2-digit' },
  day: { day: 'numeric', month: 'short' },
  week: { day: 'numeric', month: 'short' },
  month: { month: 'short', year: 'numeric' },
};

/** From the baseline up, so that the exceptions can be compared from one period to the next. */
const LAYERS = [
  ['block', 'blocked'],
  ['require_approval', 'approvalsRequired'],
  ['warn', 'warned'],
  ['allow', 'allowed'],
] as const;

interface Block {
  readonly start: Date;
  readonly outcome: DecisionOutcome;
  readonly decisions: number;
  readonly link: string;
}

/** A report has a row for each entity in a period. Here they are one bar. */
function blocksOf(report: Report): Block[] {
  const rows = rowsOf(report, 'exception-frequency');
  const entities = new Set(rows.map(({ entity }) => entity));
  const periods = new Map<string, typeof rows>();
  for (const row of rows) periods.set(row.period, [...(periods.get(row.period) ?? []), row]);
  return LAYERS.flatMap(([outcome, column]) =>
    [...periods].map(([period, its]) => ({
      start: new Date(period),
      outcome,
      decisions: sum(its.map((row) => row[column])),
      link: decisionsLink({ ...its[0]?.log, ...(entities.size > 1 && { 'filter[entity]': undefined }), outcome }),
    })),
  );
}

function draw(report: Report, width: number): Element {
  const blocks = blocksOf(report).filter(({ decisions }) => decisions > 0);
  const interval = utcInterval(report.interval ?? 'day');
  const ticks = new Intl.DateTimeFormat(LOCALE, TICKS[report.interval ?? 'day']);
  const figure = plot({
    ...{ width, height: HEIGHT, marginLeft: 40, marginRight: 24, marginTop: 10, marginBottom: 22 },
    x: {
      type: 'time',
      ticks: Math.max(width / 150, 2),
      tickFormat: (at: Date) => ticks.format(at),
      tickSize: 0,
      tickPadding: 8,
      label: null,
    },
    y: { ticks: 4, tickSize: 0, tickFormat: '~s', label: null, nice: true },
    marks: [
      gridY({ ticks: 4 }),
      rectY(blocks, {
        x1: 'start',
        x2: ({ start }: Block) => interval.offset(start),
        y: 'decisions',
        fill: ({ outcome }: Block) => `var(--${outcome === 'allow' ? 'calm' : OUTCOME_STYLES[outcome].tone})`,
        href: 'link',
        title: ({ outcome, decisions, start }: Block) =>
          `${OUTCOME_STYLES[outcome].title}: ${count(decisions)}\nFrom ${instant(start.toISOString())}`,
        insetLeft: width / blocks.length > 4 ? 1.5 : 0.25,
        insetRight: width / blocks.length > 4 ? 1.5 : 0.25,
      }),
      ruleY([0], { strokeOpacity: 0.3 }),
    ],
  });
  // Hundreds of tab stops would help nobody: the report's table has the same links.
  for (const link of figure.querySelectorAll('a')) link.setAttribute('tabindex', '-1');
  return figure;
}

export default function Timeline({ report }: { report: Report }): ReactNode {
  const [measure, width] = useWidth();
  const canvas = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (width > 0) canvas.current?.replaceChildren(draw(report, width));
  }, [report, width]);
  return (
    <div ref={measure} className="timeline stack tight">
      <div ref={canvas} style={{ height: HEIGHT }} aria-hidden />
      <Legend series={LAYERS.map(([outcome]) => [OUTCOME_STYLES[outcome].title, OUTCOME_STYLES[outcome].tone])} />
    </div>
  );
}
