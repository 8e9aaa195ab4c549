import type { ReactNode } from 'react';
import { routes, type ApprovalView } from '#contracts';
import { listed } from '#language/constants';
import { useAnswer } from '../api/use-answer.js';
import { Changes, subjectOf } from '../explanation/changes.js';
import { Findings } from '../explanation/findings.js';
import { decisionLink, recordLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Card } from '../ui/card.js';
import { capitalised, instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Members } from '../ui/value.js';
import { Closing, EarlierRejections } from './background.js';
import { Votes } from './votes.js';

export function ApprovalPage({ id }: { id: string }): ReactNode {
  const answer = useAnswer(routes.getApproval, { params: { id } }, { refreshInterval: 30_000 });
  const approval = answer.data?.attributes;
  const decision = useHasAccess(routes.getDecision) && approval && (
    <>
      <a className="button" href={decisionLink(approval.decisionId)}>
        See the decision
      </a>
      {approval.recordId !== null && (
        <a className="button" href={recordLink(approval.entity, approval.recordId)}>
          History of the record
        </a>
      )}
    </>
  );
  return (
    <Page
      title={approval ? capitalised(subjectOf(approval)) : 'Approval'}
      lead={approval && historyOf(approval)}
      back={{ title: 'Approvals', href: '#/approvals' }}
      actions={decision}
    >
      <Loaded answer={answer}>
        {({ attributes }) => (
          <div className="columns">
            <div className="stack">
              <Closing approval={attributes} />
              <EarlierRejections approval={attributes} />
              <Card title="Why it needs approval">
                <Findings
                  forApprover
                  findings={attributes.findings}
                  entity={attributes.entity}
                  version={attributes.semanticVersion}
                />
              </Card>
              {attributes.action !== 'create' && attributes.changes.length > 0 && (
                <Card title="What changes">
                  <Changes changes={attributes.changes} />
                </Card>
              )}
              <Card title="Record">
                <Members of={attributes.record} />
                {attributes.ignoredFields.length > 0 && (
                  <p className="quiet small">
                    {listed(attributes.ignoredFields)} may still change without a new approval.
                  </p>
                )}
              </Card>
            </div>
            <Votes id={id} approval={attributes} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function historyOf({ requester, createdAt, status, expiresAt }: ApprovalView): string {
  const asked = `Asked by ${requester}, ${instant(createdAt)}.`;
  return status === 'pending' || status === 'approved' ? `${asked} It expires ${instant(expiresAt)}.` : asked;
}
