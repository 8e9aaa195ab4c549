import { useState, type ReactNode } from 'react';
import { useAction } from '../api/use-action.js';
import { Failure } from './failure.js';
import { Notice } from './notice.js';

interface Props {
  readonly label: string;
  readonly question: string;
  readonly act: () => Promise<unknown>;
}

/** A button for what cannot be undone. It asks once more, in place. */
export function Confirmed({ label, question, act }: Props): ReactNode {
  const [isAsking, setAsking] = useState<boolean>();
  const { run, busy, error } = useAction();
  if (!isAsking) {
    return (
      <div>
        <button className="button" autoFocus={isAsking === false} onClick={() => setAsking(true)}>
          {label}
        </button>
      </div>
    );
  }
  const actions = (
    <>
      <button className="button" aria-busy={busy} onClick={() => run(act)}>
        Yes, {label.toLowerCase()}
      </button>
      <button className="button" autoFocus onClick={() => setAsking(false)}>
        No
      </button>
    </>
  );
  return (
    <>
      <Notice tone="warn" actions={actions}>
        {question}
      </Notice>
      <Failure error={error} />
    </>
  );
}
