import type { ReactNode } from 'react';
import type { ApprovalView } from '#contracts';
import { approvalLink, conceptLink } from '../navigation/links.js';
import { instant, personNamed } from '../ui/format.js';
import { Notice } from '../ui/notice.js';
import { CLOSINGS } from './status.js';

/** Why a request was closed without a vote. */
export function Closing({ approval }: { approval: ApprovalView }): ReactNode {
  const { closedBecause, overtakenBy, withdrawal, entity } = approval;
  if (!closedBecause) return null;
  const actions = overtakenBy?.approvalId ? (
    <a className="button" href={approvalLink(overtakenBy.approvalId)}>
      See the newer request
    </a>
  ) : (
    overtakenBy?.rule && (
      <a className="button" href={conceptLink(entity, overtakenBy.rule)}>
        See the rule today
      </a>
    )
  );
  return (
    <Notice tone="warn" actions={actions}>
      {withdrawal
        ? `${personNamed(withdrawal.by, withdrawal.byName)} withdrew this request, ${instant(withdrawal.at)}.`
        : CLOSINGS[closedBecause].sentence}
      {withdrawal?.comment && <q>{withdrawal.comment}</q>}
    </Notice>
  );
}

/** So that asking again does not hide a refusal. */
export function EarlierRejections({ approval: { earlierRejections } }: { approval: ApprovalView }): ReactNode {
  return earlierRejections.map(({ approvalId, voter, voterName, comment, at }) => (
    <Notice
      key={approvalId}
      tone="warn"
      actions={
        voter !== null && (
          <a className="button" href={approvalLink(approvalId)}>
            See that request
          </a>
        )
      }
    >
      <strong>An earlier request about this record was rejected</strong>
      {voter !== null && ` by ${personNamed(voter, voterName)}`}, {instant(at)}.{comment && <q>{comment}</q>}
    </Notice>
  ));
}
