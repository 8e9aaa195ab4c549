import type { Interval, ReportName, ReportRow } from '#contracts';
import { logQueryOf, periodWithin, type LogFilter, type Scope } from './scope.js';

export interface View {
  readonly scope: Scope;
  readonly interval?: Interval | undefined;
}

type Filters = { readonly [Name in ReportName]: (row: ReportRow<Name>, view: View) => LogFilter | null };

const FILTERS: Filters = {
  'rule-hits': ({ rule }) => ({ rule }),
  'blocked-operations': ({ action, rule }) => ({ action, rule, finding: 'blocked' }),
  'exception-frequency': ({ period }, { scope, interval = 'day' }) => periodWithin(scope, period, interval),
  'override-hotspots': ({ rule, actor }) => ({ rule, actor, finding: 'overridden' }),
  'process-bottlenecks': ({ kind, name }) =>
    kind === 'state' ? { fromState: name } : { rule: name, outcome: 'require_approval' },
  'version-comparison': ({ rule, version }) => ({ rule, version: undefined, sinceVersion: version }),
  'form-friction': ({ form }) => ({ form }),
  'noisy-rules': ({ rule, ignored }) => ({ rule, finding: ignored === 0 ? 'overridden' : undefined }),
  'data-quality': () => ({ finding: 'faulty' }),
  // Reconciliations are not decisions.
  drift: () => null,
  'shadow-rules': ({ rule }) => ({ rule, finding: 'shadow' }),
};

/** The query of the decision log that lists what is behind a row. */
export function drillDown<Name extends ReportName>(name: Name, row: ReportRow<Name>, view: View): ReportRow['log'] {
  const filter = FILTERS[name](row, view);
  return filter && logQueryOf(view.scope, { entity: row.entity, ...filter });
}
