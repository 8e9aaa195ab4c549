import { LogOut } from 'lucide-react';
import { use, type ReactNode } from 'react';
import { LIMITS, routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import mark from '../mark.svg';
import { href } from '../navigation/address.js';
import { hasAccess, SignedIn } from '../session/principal.js';
import { signOut } from '../session/provider.js';
import { session } from '../session/session.js';
import { count } from '../ui/format.js';
import { forgetRestricted } from '../workbench/draft.js';
import { sectionsFor } from './sections.js';

function leave(): void {
  forgetRestricted();
  history.replaceState(null, '', location.pathname);
  void signOut();
}

export function Sidebar({ section }: { section: string }): ReactNode {
  const me = use(SignedIn);
  const { id, roles } = me;
  const inbox = { query: { 'filter[canVote]': true, limit: 1 } };
  const open = hasAccess(me, routes.reviewProposal)
    ? { query: { 'filter[status]': 'open', limit: LIMITS.pageSize } as const }
    : null;
  const often = { refreshInterval: 30_000 };
  const waiting: Readonly<Record<string, number | undefined>> = {
    approvals: useAnswer(routes.listApprovals, inbox, often).data?.total,
    proposals: useAnswer(routes.listProposals, open, often).data?.items.filter(({ attributes }) => attributes.canReview)
      .length,
  };
  return (
    <header className="sidebar">
      <a className="brand" href="#/">
        <img src={mark} alt="" width={24} height={24} /> Bylaw
      </a>
      <nav aria-label="Sections">
        {sectionsFor(me).map(({ name, title, icon: Icon }) => (
          <a key={name} href={href([name])} aria-current={name === section ? 'page' : undefined}>
            <Icon /> {title}
            {Boolean(waiting[name]) && <span className="unread-count">{count(waiting[name] ?? 0)}</span>}
          </a>
        ))}
      </nav>
      <div className="account">
        <p title={`${id}: ${roles.join(', ')}`}>
          <strong>{session.get()?.provider?.name ?? id}</strong>
          <span>{roles.join(', ') || 'No roles'}</span>
        </p>
        <button className="button bare" aria-label="Sign out" title="Sign out" onClick={leave}>
          <LogOut />
        </button>
      </div>
    </header>
  );
}
