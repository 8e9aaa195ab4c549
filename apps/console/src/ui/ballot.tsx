import { Check, X } from 'lucide-react';
import { useId, useRef, useState, type ReactNode } from 'react';
import type { Ballot } from '#contracts';
import { useAction } from '../api/use-action.js';
import { Badge } from './badge.js';
import { Failure } from './failure.js';
import { Field } from './field.js';
import { instant } from './format.js';

interface Props {
  /** While it is closed, only the refusal of a late vote is shown. */
  readonly isOpen: boolean;
  readonly approveLabel?: string;
  readonly mayApprove?: boolean;
  readonly cast: (ballot: Ballot) => Promise<unknown>;
}

/** Whoever is turned down is told why, so a rejection needs a comment. */
export function BallotForm({ isOpen, approveLabel = 'Approve', mayApprove = true, cast }: Props): ReactNode {
  const [text, setText] = useState('');
  const [triedToReject, setTriedToReject] = useState(false);
  const { run, busy, error } = useAction();
  const input = useRef<HTMLTextAreaElement>(null);
  const demand = useId();
  const comment = text.trim() || null;
  const lacksReason = triedToReject && comment === null;
  const reject = (): void => {
    setTriedToReject(true);
    if (comment === null) input.current?.focus();
    else run(() => cast({ vote: 'reject', comment }));
  };
  if (!isOpen) return <Failure error={error} />;
  return (
    <>
      <Failure error={error} />
      <Field label="Comment" hint="needed to reject">
        <textarea
          ref={input}
          rows={3}
          maxLength={4000}
          aria-invalid={lacksReason}
          aria-describedby={lacksReason ? demand : undefined}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </Field>
      {lacksReason && (
        <p id={demand} className="demand" role="alert">
          Say why you reject it, so that they know what to change.
        </p>
      )}
      <div className="row ballot">
        <button
          className="button primary"
          aria-busy={busy}
          disabled={!mayApprove}
          onClick={() => run(() => cast({ vote: 'approve', comment }))}
        >
          <Check /> {approveLabel}
        </button>
        <button className="button" aria-busy={busy} onClick={reject}>
          <X /> Reject
        </button>
      </div>
    </>
  );
}

interface VoteProps extends Ballot {
  readonly by: string;
  readonly at: string;
  readonly children?: ReactNode;
}

export function CastVote({ by, vote, comment, at, children }: VoteProps): ReactNode {
  return (
    <div className="vote">
      <strong>{by}</strong>{' '}
      {vote === 'approve' ? <Badge tone="allow">Approved</Badge> : <Badge tone="block">Rejected</Badge>}
      <p className="quiet small">{instant(at)}</p>
      {comment && <q>{comment}</q>}
      {children}
    </div>
  );
}
