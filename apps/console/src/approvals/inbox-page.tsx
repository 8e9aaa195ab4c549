import { Inbox } from 'lucide-react';
import { use, type ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { SignedIn } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, useLargePaging } from '../ui/pager.js';
import { Tabs, useListView } from '../ui/tabs.js';
import { RequestList } from './request-list.js';

function viewsFor(me: string) {
  return [
    {
      show: null,
      title: 'Waiting for you',
      filter: { 'filter[canVote]': true, sort: 'expiresAt' },
      none: 'Nothing waits for your vote',
      hint: 'A request comes here when it is the turn of one of your roles, unless you asked for it yourself.',
    },
    { show: 'pending', title: 'Pending', filter: { 'filter[status]': 'pending' }, none: 'Nothing is pending' },
    { show: 'mine', title: 'Yours', filter: { 'filter[requester]': me }, none: 'You have asked for no approval' },
    { show: 'all', title: 'All', filter: {}, none: 'No approvals yet' },
  ] as const;
}

export function InboxPage(): ReactNode {
  const { view, tabs } = useListView('approvals', viewsFor(use(SignedIn).id));
  const input = { query: { ...view.filter, ...useLargePaging() } };
  const answer = useAnswer(routes.listApprovals, input, { refreshInterval: 30_000 });
  return (
    <Page title="Approvals" lead="Changes that a rule holds until the right people agree.">
      <Tabs label="Which approvals" tabs={tabs} />
      <Loaded answer={answer}>
        {({ items, total, meta }) => (
          <>
            {total === 0 ? (
              <Empty icon={Inbox} title={view.none}>
                {'hint' in view && view.hint}
              </Empty>
            ) : (
              <RequestList approvals={items} />
            )}
            <Pager total={total} nextSkip={meta?.nextSkip} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
