import type { Report, ReportName, ReportRow } from '#contracts';
import { counted } from '#language/constants';
import type { Tone } from '../ui/badge.js';
import { count, duration, percent, sum } from '../ui/format.js';

export interface Bar {
  readonly label: string;
  readonly detail: string;
  /** One for each series. */
  readonly parts: readonly number[];
  readonly figure: string;
}

export interface Chart<Row> {
  readonly question: string;
  readonly whenEmpty: string;
  readonly series: readonly (readonly [title: string, tone: Tone])[];
  /** The parts of a bar are shares of a whole, or else alternatives to compare. By default they are amounts. */
  readonly layout?: 'shares' | 'compared';
  readonly bar: (row: Row) => Bar;
}

export type RankedReport = Exclude<ReportName, 'exception-frequency'>;

const [BLOCKED, HELD, WARNED, OVERRIDDEN] = [
  ['Blocked', 'block'],
  ['Held', 'hold'],
  ['Warned', 'warn'],
  ['Overridden', 'accent'],
] as const;

const sharesOf = (whole: number, parts: readonly number[]): number[] => parts.map((part) => part / (whole || 1));
const withRest = (whole: number, parts: readonly number[]): number[] => [...parts, Math.max(whole - sum(parts), 0)];
const rate = (share: number | null): string => (share === null ? '–' : percent(share));

/** In the order of the dashboard. */
export const CHARTS: { readonly [Name in RankedReport]: Chart<ReportRow<Name>> } = {
  'noisy-rules': {
    question: 'Which rules do people pass over?',
    whenEmpty: 'No rule has been overridden or ignored.',
    series: [OVERRIDDEN, ['Warning ignored', 'warn']],
    layout: 'shares',
    bar: (row) => ({
      label: row.rule,
      detail: counted(row.cases, 'case'),
      parts: sharesOf(row.cases, [row.overridden, row.ignored]),
      figure: percent(row.noise),
    }),
  },
  'rule-hits': {
    question: 'Which rules fire most, and to what effect?',
    whenEmpty: 'No rule has fired.',
    series: [BLOCKED, HELD, WARNED, OVERRIDDEN, ['Other', 'plain']],
    bar: (row) => ({
      label: row.rule,
      detail: row.entity,
      parts: withRest(row.hits, [row.blocked, row.approvalsRequired, row.warned, row.overridden]),
      figure: count(row.hits),
    }),
  },
  'blocked-operations': {
    question: 'What are people stopped from doing?',
    whenEmpty: 'Nothing has been blocked.',
    series: [BLOCKED],
    bar: (row) => ({
      label: row.rule,
      detail: `${row.action} · ${counted(row.people, 'person', 'people')}`,
      parts: [row.blocked],
      figure: count(row.blocked),
    }),
  },
  'process-bottlenecks': {
    question: 'Where do records wait longest?',
    whenEmpty: 'No record has changed state or waited for approval.',
    series: [
      ['Median', 'hold'],
      ['90th percentile', 'plain'],
    ],
    bar: (row) => ({
      label: row.kind === 'state' ? `In ${row.name}` : `Approval of ${row.name}`,
      detail: `${row.entity} · ${count(row.waiting)} there now`,
      parts: withRest(row.p90Seconds ?? 0, [row.medianSeconds ?? 0]),
      figure: row.medianSeconds === null ? '–' : duration(row.medianSeconds),
    }),
  },
  'override-hotspots': {
    question: 'Who overrides which rule?',
    whenEmpty: 'Nobody has overridden a rule.',
    series: [OVERRIDDEN],
    bar: (row) => ({ label: row.actor, detail: row.rule, parts: [row.overrides], figure: count(row.overrides) }),
  },
  'form-friction': {
    question: 'Which forms hold people up?',
    whenEmpty: 'No decision has named a form.',
    series: [BLOCKED, HELD, WARNED, OVERRIDDEN],
    layout: 'shares',
    bar: (row) => {
      const parts = [row.blocked, row.approvalsRequired, row.warned, row.overridden];
      // A decision can be both overridden and warned, so the parts are fitted to the rate.
      const fitted = sharesOf(sum(parts), parts).map((share) => share * row.rate);
      return { label: row.form, detail: row.entity, parts: fitted, figure: percent(row.rate) };
    },
  },
  'version-comparison': {
    question: 'Do rules fire more or less since?',
    whenEmpty: 'There is no before and after yet.',
    series: [
      ['Before', 'plain'],
      ['After', 'accent'],
    ],
    layout: 'compared',
    bar: (row) => ({
      label: row.rule ?? `All of ${row.entity}`,
      detail: `${row.rateAfter === null ? 'no decisions since ' : ''}version ${row.version}`,
      parts: [row.rateBefore ?? 0, row.rateAfter ?? 0],
      figure: `${rate(row.rateBefore)} → ${rate(row.rateAfter)}`,
    }),
  },
  'shadow-rules': {
    question: 'What would rules in shadow have done?',
    whenEmpty: 'No rule in shadow has fired.',
    series: [
      ['Would block', 'block'],
      ['Would hold', 'hold'],
      ['Would warn', 'warn'],
      ['No change', 'plain'],
    ],
    bar: (row) => ({
      label: row.rule,
      detail: `${percent(row.rate)} of ${row.entity}`,
      parts: withRest(row.hits, [row.wouldBlock, row.wouldRequireApproval, row.wouldWarn]),
      figure: count(row.hits),
    }),
  },
  'data-quality': {
    question: 'Which entities arrive invalid or incomplete?',
    whenEmpty: 'No record has arrived yet.',
    series: [['Faulty', 'warn']],
    layout: 'shares',
    bar: (row) => ({
      label: row.entity,
      detail: row.topField === null ? '' : `mostly ${row.topField}`,
      parts: [row.rate],
      figure: percent(row.rate),
    }),
  },
  drift: {
    question: 'Which copied fields differ from their sources?',
    whenEmpty: 'No stored records have been reconciled.',
    series: [
      ['Refreshed', 'accent'],
      ['Flagged', 'warn'],
    ],
    layout: 'shares',
    bar: (row) => ({
      label: row.field,
      detail: `${row.entity} · ${count(row.checked)} checked`,
      parts: sharesOf(row.checked, [row.refreshed, row.flagged]),
      figure: percent(row.rate),
    }),
  },
};

export const isRanked = (name: string): name is RankedReport => Object.hasOwn(CHARTS, name);

/** The compiler cannot tie a report's rows to its name where that name is generic. */
export function rowsOf<Name extends ReportName>(report: Report, name: Name): readonly ReportRow<Name>[] {
  return report.report === name ? (report.rows as readonly ReportRow<Name>[]) : [];
}
