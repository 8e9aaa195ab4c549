import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Impact, Replay, ReplaySample } from '#contracts';
import { counted } from '#language/constants';
import { subjectOf } from '../explanation/changes.js';
import { Findings } from '../explanation/findings.js';
import { OutcomeBadge } from '../explanation/outcome.js';
import { decisionLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { Figures } from '../ui/figures.js';
import { count, instant } from '../ui/format.js';
import { Notice } from '../ui/notice.js';
import { Table } from '../ui/table.js';

type Totals = Pick<
  Impact,
  'replayed' | 'changed' | 'newlyBlocked' | 'newlyAllowed' | 'undecidable' | 'byRule' | 'byOutcome'
> &
  Partial<Pick<Replay, 'scope'>>;

export function summaryOf({ scope = {}, replayed, changed, newlyBlocked, newlyAllowed, undecidable }: Totals): string {
  const bounds = [scope.entity && ` on ${scope.entity}`, scope.since && ` since ${instant(scope.since)}`].join('');
  if (replayed === 0) return `The log has no decisions${bounds} to replay.`;
  const all = counted(replayed, 'decision') + bounds;
  const doubt = undecidable > 0 ? ` ${count(undecidable)} cannot be decided from the log.` : '';
  if (changed === 0) return `None of ${all} ${doubt ? 'is known to' : 'would'} end otherwise.${doubt}`;
  const ways = `${count(newlyBlocked)} newly blocked, ${count(newlyAllowed)} newly allowed`;
  const rest = changed - newlyBlocked - newlyAllowed;
  const others = rest > 0 ? `, and ${count(rest)} allowed or stopped as before, but in another way` : '';
  return `${count(changed)} of ${all} would end otherwise: ${ways}${others}.${doubt}`;
}

export function ReplayTotals({ totals }: { totals: Totals }): ReactNode {
  const { byRule, byOutcome } = totals;
  return (
    <>
      <p role="status">{summaryOf(totals)}</p>
      <Figures
        figures={[
          { label: 'Newly blocked or held', tone: 'block', value: count(totals.newlyBlocked) },
          { label: 'Newly allowed', tone: 'allow', value: count(totals.newlyAllowed) },
          { label: 'Undecidable', tone: 'plain', value: count(totals.undecidable) },
        ]}
      />
      {byOutcome
        .filter(({ from, to }) => from !== to)
        .map(({ from, to, decisions }) => (
          <p key={`${from} ${to}`} className="row">
            {counted(decisions, 'decision')} <OutcomeBadge outcome={from} />{' '}
            <ArrowRight role="img" aria-label="would be" />
            <OutcomeBadge outcome={to} />
          </p>
        ))}
      {byRule.length > 0 && (
        <Table
          label="By rule"
          rows={byRule}
          columns={[
            { title: 'Rule', cell: ({ rule }) => rule },
            { title: 'Changed', numeric: true, cell: ({ changed }) => count(changed) },
            { title: 'Blocked', numeric: true, cell: ({ newlyBlocked }) => count(newlyBlocked) },
            { title: 'Allowed', numeric: true, cell: ({ newlyAllowed }) => count(newlyAllowed) },
            { title: 'Undecidable', numeric: true, cell: ({ undecidable }) => count(undecidable) },
          ]}
        />
      )}
    </>
  );
}

export function ReplayResult({ replay }: { replay: Replay }): ReactNode {
  const { missing, samples } = replay;
  return (
    <>
      <ReplayTotals totals={replay} />
      {missing.length > 0 && (
        <Notice tone="warn">
          The log lacks{' '}
          {missing.map(({ path, decisions }) => `${path} in ${counted(decisions, 'decision')}`).join(', ')}.
        </Notice>
      )}
      <Samples samples={samples} />
    </>
  );
}

export function Samples({ samples }: Pick<Replay, 'samples'>): ReactNode {
  if (samples.length === 0) return null;
  return (
    <section className="stack tight">
      <h3>Samples</h3>
      <div className="rules">
        {samples.map((sample) => (
          <Sample key={sample.decisionId} sample={sample} />
        ))}
      </div>
    </section>
  );
}

function Sample({ sample }: { sample: ReplaySample }): ReactNode {
  const { kind, before, after, decisionId } = sample;
  return (
    <details>
      <summary>
        <span className="spread">
          <span>{subjectOf(sample)}</span>
          <span className="row">
            <OutcomeBadge outcome={before.outcome} /> <ArrowRight role="img" aria-label="becomes" />
            {after && kind !== 'undecidable' ? (
              <OutcomeBadge outcome={after.outcome} />
            ) : (
              <Badge>{after ? 'Unknown' : 'Refused'}</Badge>
            )}
          </span>
        </span>
      </summary>
      <div className="stack tight">
        {after && <Findings findings={after.findings} />}
        <a href={decisionLink(decisionId)}>The logged decision</a>
      </div>
    </details>
  );
}
