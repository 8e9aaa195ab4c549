import { FlaskConical } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { routes } from '#contracts';
import { api } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import { proposalLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Card } from '../ui/card.js';
import { Failure } from '../ui/failure.js';

/** One click: the reason is written for the person, since it is always the same. */
export function KeepAsTest({ decisionId, subject }: { decisionId: string; subject: string }): ReactNode {
  const [kept, setKept] = useState<{ proposalId: string | null }>();
  const { run, busy, error } = useAction();
  const keep = async (): Promise<void> => {
    const query = { origin: 'console', reason: `Keep the decision on “${subject}” as a test.` } as const;
    setKept((await api.call(routes.createTest, { query, body: { decisionId } })).attributes);
  };
  if (!useHasAccess(routes.createTest)) return null;
  return (
    <Card title="Is this outcome right?" hint="As a test, it stops any proposal that would decide it otherwise.">
      <Failure error={error} />
      <p role="status">
        {!kept && (
          <button className="button" aria-busy={busy} onClick={() => run(keep)}>
            <FlaskConical /> Keep it as a test
          </button>
        )}
        {kept?.proposalId === null && (
          <>
            It is among the <a href="#/tests">tests</a>.
          </>
        )}
        {kept?.proposalId && (
          <>
            The test waits for a review, in <a href={proposalLink(kept.proposalId)}>this proposal</a>.
          </>
        )}
      </p>
    </Card>
  );
}
