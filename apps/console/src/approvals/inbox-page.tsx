import { Inbox } from 'lucide-react';
import { use, type ReactNode } from 'react';
import { routes, type ApprovalView, type Resource } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { subjectOf } from '../explanation/changes.js';
import { href, useAddress } from '../navigation/address.js';
import { approvalLink } from '../navigation/links.js';
import { SignedIn } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Empty } from '../ui/empty.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';
import { Tabs } from '../ui/tabs.js';
import { Status } from './status.js';

const COLUMNS: Column<Resource<ApprovalView>>[] = [
  {
    title: 'Change',
    cell: ({ id, attributes }) => (
      <a className="row-link" href={approvalLink(id)}>
        {subjectOf(attributes)}
      </a>
    ),
  },
  { title: 'Status', cell: ({ attributes }) => <Status status={attributes.status} /> },
  { title: 'Asked by', cell: ({ attributes }) => attributes.requester },
  {
    title: 'Approvals',
    cell: ({ attributes }) =>
      attributes.requirements.map(({ rule, approvals, count }) => (
        <div key={rule}>
          {approvals} of {count} <span className="quiet">for {rule}</span>
        </div>
      )),
  },
  { title: 'Asked', cell: ({ attributes }) => instant(attributes.createdAt) },
];

function viewsFor(me: string) {
  return [
    {
      show: null,
      title: 'Waiting for you',
      filter: { 'filter[canVote]': true, sort: 'expiresAt' },
      none: 'Nothing waits for your vote',
      hint: 'A request comes here if your token has a role that its rule names, and you did not ask for it yourself.',
    },
    { show: 'pending', title: 'Pending', filter: { 'filter[status]': 'pending' }, none: 'Nothing is pending' },
    { show: 'mine', title: 'Yours', filter: { 'filter[requester]': me }, none: 'You have asked for no approval' },
    { show: 'all', title: 'All', filter: {}, none: 'No approvals yet' },
  ] as const;
}

export function InboxPage(): ReactNode {
  const views = viewsFor(use(SignedIn).id);
  const { query } = useAddress();
  const view = views.find(({ show }) => show === query.get('show')) ?? views[0];
  const input = { query: { ...view.filter, ...usePaging() } };
  const answer = useAnswer(routes.listApprovals, input, { refreshInterval: 30_000 });
  const tabs = views.map(({ show, title }) => ({
    title,
    href: href(['approvals'], { show }),
    current: show === view.show,
  }));
  return (
    <Page title="Approvals" lead="Changes that a rule holds until the right people agree.">
      <Tabs label="Which approvals" tabs={tabs} />
      <Loaded answer={answer}>
        {({ items, total }) => (
          <>
            {total === 0 ? (
              <Empty icon={Inbox} title={view.none}>
                {'hint' in view && view.hint}
              </Empty>
            ) : (
              <Table label="Approvals" rows={items} columns={COLUMNS} />
            )}
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
