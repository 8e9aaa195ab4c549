import type { ReactNode } from 'react';
import type { ApprovalView, Resource } from '#contracts';
import { subjectOf } from '../explanation/changes.js';
import { Because } from '../explanation/findings.js';
import { approvalLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { anyOf, capitalised, instant } from '../ui/format.js';
import { isLarge } from '../ui/value.js';
import { Status } from './status.js';

/** Each with what its rule says and the values that it read, so that one can tell them apart unopened. */
export function RequestList({ approvals }: { approvals: readonly Resource<ApprovalView>[] }): ReactNode {
  return (
    <ol className="card hits" aria-label="Approvals">
      {approvals.map(({ id, attributes }) => (
        <Request key={id} id={id} approval={attributes} />
      ))}
    </ol>
  );
}

function Request({ id, approval }: { id: string; approval: ApprovalView }): ReactNode {
  const { findings, requirements, requester, createdAt, earlierRejections } = approval;
  const holding = findings.filter(({ rule }) => requirements.some((one) => one.rule === rule));
  const read = holding.flatMap(({ because, items = [] }) => [
    ...because,
    ...items.slice(0, 3).flatMap((item) => item.because),
  ]);
  const values = new Map(read.filter(({ value }) => !isLarge(value)).map((one) => [one.path, one]));
  const awaited = requirements
    .filter(({ due }) => due)
    .map(({ roles, approvals, count }) => `${approvals} of ${count} from ${anyOf(roles) || 'those responsible'}`);
  return (
    <li>
      <div className="row">
        <a className="row-link" href={approvalLink(id)}>
          {capitalised(subjectOf(approval))}
        </a>
        <Status approval={approval} />
        {earlierRejections.length > 0 && <Badge tone="warn">Rejected before</Badge>}
      </div>
      {holding.map(({ message }, index) => (
        <p key={index}>{message}</p>
      ))}
      <div className="values-read">
        <Because values={[...values.values()]} />
      </div>
      <p className="quiet small">{[`Asked by ${requester}`, instant(createdAt), ...awaited].join(' · ')}</p>
    </li>
  );
}
