import { use, type ReactNode } from 'react';
import { routes, type ProposalView } from '#contracts';
import { api } from '../api/client.js';
import { SignedIn } from '../session/principal.js';
import { BallotForm, CastVote } from '../ui/ballot.js';
import { Card } from '../ui/card.js';
import { Confirmed } from '../ui/confirmed.js';
import { Status } from './status.js';

export function Reviews({ id, proposal }: { id: string; proposal: ProposalView }): ReactNode {
  const { reviews, requiredApprovals, canReview, canWithdraw, conflicts } = proposal;
  const approvals = reviews.filter(({ vote }) => vote === 'approve').length;
  return (
    <Card title="Reviews" aside={<Status proposal={proposal} />}>
      <div className="stack tight">
        <p>
          <strong>
            {approvals} of {requiredApprovals}
          </strong>{' '}
          {requiredApprovals === 1 ? 'approval' : 'approvals'}
        </p>
        <progress value={approvals} max={requiredApprovals} aria-label="Approvals" />
      </div>
      {reviews.map(({ reviewer, vote, comment, at }) => (
        <CastVote key={reviewer} by={reviewer} {...{ vote, comment, at }} />
      ))}
      <BallotForm
        isOpen={canReview}
        mayApprove={conflicts.length === 0}
        approveLabel={approvals + 1 >= requiredApprovals ? 'Approve and publish' : 'Approve'}
        cast={(body) => api.call(routes.reviewProposal, { params: { id }, body })}
      />
      <p className="quiet small" role="status">
        {describeReaderStatus(use(SignedIn).id, proposal)}
      </p>
      {canWithdraw && (
        <Confirmed
          label="Withdraw it"
          question="A withdrawn proposal cannot be reopened, and its reviews count for nothing."
          act={() => api.call(routes.withdrawProposal, { params: { id } })}
        />
      )}
    </Card>
  );
}

function describeReaderStatus(me: string, { reviews, status, canReview, author, closedBecause }: ProposalView): string {
  if (reviews.some(({ reviewer }) => reviewer === me)) return 'Your review is recorded.';
  if (canReview) return 'A review is final, and one rejection ends the proposal.';
  if (status === 'checking') return 'Reviews open once the checks have ended.';
  if (closedBecause === 'tests_failed') return 'A test fails, so it never reached the reviewers.';
  if (status !== 'open') return 'It is closed.';
  return author === me ? 'Nobody reviews their own proposal.' : 'Only a reviewer can approve it.';
}
