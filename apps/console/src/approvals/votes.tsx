import { use, type ReactNode } from 'react';
import { routes, type ApprovalView } from '#contracts';
import { api } from '../api/client.js';
import { Path } from '../explanation/path.js';
import { SignedIn } from '../session/principal.js';
import { Badge } from '../ui/badge.js';
import { BallotForm, CastVote } from '../ui/ballot.js';
import { Card } from '../ui/card.js';
import { Confirmed } from '../ui/confirmed.js';
import { anyOf, personNamed } from '../ui/format.js';
import { Status } from './status.js';

export function Votes({ id, approval }: { id: string; approval: ApprovalView }): ReactNode {
  const { requirements, votes, canVote, canWithdraw } = approval;
  const hasSeveralRules = new Set(requirements.map(({ rule }) => rule)).size > 1;
  return (
    <Card title="Votes" aside={<Status approval={approval} />}>
      {requirements.map(({ rule, step, due, roles, path, approvals, count }) => (
        <div key={`${rule} ${step ?? ''}`} className="stack tight">
          <p>
            {step !== undefined && `Step ${step}: `}
            <strong>
              {approvals} of {count}
            </strong>{' '}
            from {anyOf(path ? [...roles, `whoever reaches ${path.to ?? 'it'} by ${path.via}`] : roles)}
            {hasSeveralRules && `, for ${rule}`} {step !== undefined && due && <Badge tone="hold">Their turn</Badge>}
          </p>
          <progress value={approvals} max={count} aria-label={`Approvals for ${rule}${step ? `, step ${step}` : ''}`} />
        </div>
      ))}
      {votes.map(({ voter, voterName, vote, comment, at, paths = [] }) => (
        <CastVote key={voter} by={personNamed(voter, voterName)} {...{ vote, comment, at }}>
          {paths.map((trace, index) => (
            <Path key={index} trace={trace} />
          ))}
        </CastVote>
      ))}
      <BallotForm isOpen={canVote} cast={(body) => api.call(routes.castVote, { params: { id }, body })} />
      <VoterStatus approval={approval} />
      {canWithdraw && (
        <Confirmed
          label="Withdraw it"
          question="The votes so far will count for nothing. To ask again, send the change again."
          act={() => api.call(routes.withdrawApproval, { params: { id }, body: {} })}
        />
      )}
    </Card>
  );
}

function VoterStatus({
  approval: { votes, status, canVote, requester, requirements },
}: {
  approval: ApprovalView;
}): ReactNode {
  const me = use(SignedIn);
  const describe = (): string => {
    if (votes.some(({ voter }) => voter === me.id)) return 'Your vote is recorded.';
    if (canVote) return 'A vote is final, and one rejection ends the request.';
    if (status !== 'pending') return 'Voting has ended.';
    if (requester === me.id) return 'Nobody votes on their own request.';
    const isLater = requirements.some(
      ({ due, roles, approvals, count }) => !due && approvals < count && roles.some((role) => me.roles.includes(role)),
    );
    return isLater ? 'Your turn comes once the earlier steps are approved.' : 'Your roles give you no vote on this.';
  };
  return (
    <p className="quiet small" role="status">
      {describe()}
    </p>
  );
}
