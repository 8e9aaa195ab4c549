import { GitPullRequest } from 'lucide-react';
import { use, type ReactNode } from 'react';
import { routes, type ProposalSummary, type Resource } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { proposalLink } from '../navigation/links.js';
import { SignedIn } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Badge } from '../ui/badge.js';
import { Empty } from '../ui/empty.js';
import { count, instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';
import { Tabs, useListView } from '../ui/tabs.js';
import { Status, titleOf } from './status.js';

const COLUMNS: Column<Resource<ProposalSummary>>[] = [
  {
    title: 'Proposal',
    cell: ({ id, attributes }) => (
      <>
        <a className="row-link" href={proposalLink(id)}>
          {titleOf(attributes)}
        </a>
        <p className="quiet clamped">{attributes.reason}</p>
      </>
    ),
  },
  {
    title: 'Status',
    cell: ({ attributes }) => (
      <>
        <Status proposal={attributes} /> {attributes.canReview && <Badge tone="accent">Waits for you</Badge>}
      </>
    ),
  },
  {
    title: 'Effect',
    cell: ({ attributes: { impact } }) =>
      impact && `${count(impact.newlyBlocked)} newly blocked, ${count(impact.newlyAllowed)} newly allowed`,
  },
  { title: 'By', cell: ({ attributes }) => attributes.author },
  { title: 'Proposed', cell: ({ attributes }) => <span className="whole">{instant(attributes.createdAt)}</span> },
];

export function ProposalsPage(): ReactNode {
  return (
    <Page title="Proposals" lead="Changes to the rules, which go live once they are reviewed.">
      <RoleNeeded route={routes.listProposals} doing="Reading proposals">
        <Proposals />
      </RoleNeeded>
    </Page>
  );
}

function Proposals(): ReactNode {
  const views = [
    { show: null, title: 'In review', filter: { 'filter[status]': 'open' }, none: 'Nothing waits for a review' },
    { show: 'mine', title: 'Yours', filter: { 'filter[author]': use(SignedIn).id }, none: 'You have proposed nothing' },
    { show: 'all', title: 'All', filter: {}, none: 'No proposals yet' },
  ] as const;
  const { view, tabs } = useListView('proposals', views);
  const answer = useAnswer(
    routes.listProposals,
    { query: { ...view.filter, ...usePaging() } },
    { refreshInterval: 15_000 },
  );
  return (
    <>
      <Tabs label="Which proposals" tabs={tabs} />
      <Loaded answer={answer}>
        {({ items, total }) => (
          <>
            {total === 0 ? (
              <Empty icon={GitPullRequest} title={view.none}>
                A change comes here when its author sends it for review.
              </Empty>
            ) : (
              <Table label="Proposals" rows={items} columns={COLUMNS} />
            )}
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </>
  );
}
