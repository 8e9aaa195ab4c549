import { PencilRuler } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes, type Impact, type ProposalView, type Resource } from '#contracts';
import { counted, listed } from '#language/constants';
import { useAnswer } from '../api/use-answer.js';
import { Differences } from '../model/differences.js';
import { href } from '../navigation/address.js';
import { versionLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { TestChanges } from '../stored-tests/test-changes.js';
import { TestResults } from '../stored-tests/test-results.js';
import { Card } from '../ui/card.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { isEditable } from '../workbench/load-draft.js';
import { ReplayTotals, Samples } from '../workbench/replay-result.js';
import { Cautions } from './cautions.js';
import { Reviews } from './reviews.js';
import { titleOf } from './status.js';

function whileUndecided(answer?: Resource<ProposalView>): number {
  const status = answer?.attributes.status ?? 'checking';
  return status === 'checking' ? 500 : status === 'open' ? 15_000 : 0;
}

export default function ProposalPage({ id }: { id: string }): ReactNode {
  const input = useHasAccess(routes.getProposal) ? { params: { id } } : null;
  const answer = useAnswer(routes.getProposal, input, { refreshInterval: whileUndecided });
  const proposal = answer.data?.attributes;
  const revise = useHasAccess(routes.previewChange) && proposal && isEditable(proposal) && (
    <a className="button" href={href(['workbench'], { proposal: id })}>
      <PencilRuler /> Open a copy in the workbench
    </a>
  );
  return (
    <Page
      title={proposal ? titleOf(proposal) : 'Proposal'}
      lead={
        proposal && `Proposed by ${proposal.author} on version ${proposal.baseVersion}, ${instant(proposal.createdAt)}.`
      }
      back={{ title: 'Proposals', href: '#/proposals' }}
      actions={revise}
    >
      <RoleNeeded route={routes.getProposal} doing="Reading proposals">
        <Loaded answer={answer}>
          {({ attributes }) => (
            <div className="columns">
              <Details proposal={attributes} />
              <Reviews id={id} proposal={attributes} />
            </div>
          )}
        </Loaded>
      </RoleNeeded>
    </Page>
  );
}

function Details({ proposal }: { proposal: ProposalView }): ReactNode {
  const { status, reason, publishedVersion, conflicts, impact, impactError, diagnostics, tests, diff, testDiff } =
    proposal;
  const isUndecided = status === 'checking' || status === 'open';
  return (
    <div className="stack">
      {publishedVersion !== null && (
        <Notice tone="allow">
          <p>
            Published as <a href={versionLink(publishedVersion)}>version {publishedVersion}</a>.
          </p>
        </Notice>
      )}
      {isUndecided && conflicts.length > 0 && (
        <Notice tone="warn">
          Someone has changed {listed(conflicts)} since this was proposed, so it cannot be approved. Its author must
          propose it again.
        </Notice>
      )}
      <Cautions unseen={impact?.unseenNames ?? []} diagnostics={diagnostics} />
      <Card title="Why">
        {reason ? <p className="value">{reason}</p> : <p className="quiet">No reason was given.</p>}
      </Card>
      <Differences changes={diff} />
      <TestChanges changes={testDiff} />
      {(impact ?? impactError ?? status === 'checking') && (
        <Card title="What it would have done" hint="The logged decisions, made again under this change.">
          {status === 'checking' && <p role="status">The tests and the replay are running…</p>}
          {impactError && (
            <Notice tone="warn">The replay did not finish, so the effect is unknown. {impactError}</Notice>
          )}
          {impact && <Effect impact={impact} />}
        </Card>
      )}
      {tests && (
        <Card title="Tests">
          <TestResults run={tests} />
        </Card>
      )}
    </div>
  );
}

function Effect({ impact }: { impact: Impact }): ReactNode {
  const isAuditor = useHasAccess(routes.getReplay);
  const replay = useAnswer(routes.getReplay, isAuditor ? { params: { id: impact.replayId } } : null);
  return (
    <>
      <ReplayTotals totals={impact} />
      {impact.voidedApprovals > 0 && (
        <Notice tone="warn">
          It closes {counted(impact.voidedApprovals, 'request')} for approval, pending or granted. The people who asked
          will have to ask again.
        </Notice>
      )}
      {replay.data && <Samples samples={replay.data.attributes.samples} />}
      {!isAuditor && impact.changed > 0 && (
        <p className="quiet small">Only an auditor can see examples of the {counted(impact.changed, 'decision')}.</p>
      )}
    </>
  );
}
