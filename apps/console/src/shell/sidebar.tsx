import { LogOut } from 'lucide-react';
import { use, type ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import mark from '../mark.svg';
import { href } from '../navigation/address.js';
import { SignedIn } from '../session/principal.js';
import { signOut } from '../session/provider.js';
import { session } from '../session/session.js';
import { count } from '../ui/format.js';
import { trial } from '../workbench/draft.js';
import { sectionsFor } from './sections.js';

/** The draft stays, since any token may read the model. */
function leave(): void {
  trial.set(undefined);
  history.replaceState(null, '', location.pathname);
  void signOut();
}

export function Sidebar({ section }: { section: string }): ReactNode {
  const me = use(SignedIn);
  const { id, roles } = me;
  const inbox = { query: { 'filter[canVote]': true, limit: 1 } };
  const waiting = useAnswer(routes.listApprovals, inbox, { refreshInterval: 30_000 }).data?.total ?? 0;
  return (
    <header className="sidebar">
      <a className="brand" href="#/">
        <img src={mark} alt="" width={24} height={24} /> Bylaw
      </a>
      <nav aria-label="Sections">
        {sectionsFor(me).map(({ name, title, icon: Icon }) => (
          <a key={name} href={href([name])} aria-current={name === section ? 'page' : undefined}>
            <Icon /> {title}
            {name === 'approvals' && waiting > 0 && <span className="unread-count">{count(waiting)}</span>}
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
