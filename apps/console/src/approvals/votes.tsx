import { Check, X } from 'lucide-react';
import { use, useState, type ReactNode } from 'react';
import { routes, type ApprovalView, type Ballot } from '#contracts';
import { api } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import { Path } from '../explanation/path.js';
import { SignedIn } from '../session/principal.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Failure } from '../ui/failure.js';
import { Field } from '../ui/field.js';
import { anyOf, instant } from '../ui/format.js';
import { Status } from './status.js';

export function Votes({ id, approval }: { id: string; approval: ApprovalView }): ReactNode {
  const { status, requirements, votes, canVote } = approval;
  const me = use(SignedIn).id;
  const [comment, setComment] = useState('');
  const { run, busy, error } = useAction();
  const cast = (vote: Ballot['vote']): void =>
    run(() => api.call(routes.castVote, { params: { id }, body: { vote, comment: comment.trim() || null } }));
  return (
    <Card title="Votes" aside={<Status status={status} />}>
      {requirements.map(({ rule, roles, path, approvals, count }) => (
        <div key={rule} className="stack tight">
          <p>
            <strong>
              {approvals} of {count}
            </strong>{' '}
            for {rule}, from {anyOf(path ? [...roles, `whoever reaches ${path.to ?? 'it'} by ${path.via}`] : roles)}
          </p>
          <progress value={approvals} max={count} aria-label={`Approvals for ${rule}`} />
        </div>
      ))}
      {votes.map(({ voter, vote, comment: said, at, paths = [] }) => (
        <div key={voter} className="vote">
          <strong>{voter}</strong>{' '}
          {vote === 'approve' ? <Badge tone="allow">For</Badge> : <Badge tone="block">Against</Badge>}
          <p className="quiet small">{instant(at)}</p>
          {said && <q>{said}</q>}
          {paths.map((trace, index) => (
            <Path key={index} trace={trace} />
          ))}
        </div>
      ))}
      <Failure error={error} />
      {canVote && (
        <>
          <Field label="Comment" hint="optional">
            <textarea rows={3} maxLength={4000} value={comment} onChange={({ target }) => setComment(target.value)} />
          </Field>
          <div className="row">
            <button className="button primary" aria-busy={busy} onClick={() => cast('approve')}>
              <Check /> Approve
            </button>
            <button className="button" aria-busy={busy} onClick={() => cast('reject')}>
              <X /> Reject
            </button>
          </div>
        </>
      )}
      <p className="quiet small" role="status">
        {describeVoterStatus(me, approval)}
      </p>
    </Card>
  );
}

function describeVoterStatus(me: string, { votes, status, canVote, requester }: ApprovalView): string {
  if (votes.some(({ voter }) => voter === me)) return 'Your vote is recorded.';
  if (canVote) return 'A vote is final, and one rejection ends the request.';
  if (status !== 'pending') return 'Voting has ended.';
  return requester === me ? 'Nobody votes on their own request.' : 'Your token gives you no vote on this.';
}
