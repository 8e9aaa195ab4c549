import {
  Boxes,
  ChartColumn,
  FileText,
  GitCommitVertical,
  Inbox,
  LogOut,
  PencilRuler,
  Scale,
  Search,
} from 'lucide-react';
import { use, type ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import mark from '../mark.svg';
import { href } from '../navigation/address.js';
import { SignedIn } from '../session/principal.js';
import { session } from '../session/session.js';
import { count } from '../ui/format.js';
import { trial } from '../workbench/draft.js';

const SECTIONS = [
  { name: 'reports', title: 'Dashboard', icon: ChartColumn },
  { name: 'decisions', title: 'Decisions', icon: Scale },
  { name: 'approvals', title: 'Approvals', icon: Inbox },
  { name: 'model', title: 'Model', icon: Boxes },
  { name: 'versions', title: 'Versions', icon: GitCommitVertical },
  { name: 'workbench', title: 'Workbench', icon: PencilRuler },
  { name: 'documents', title: 'Documents', icon: FileText },
  { name: 'search', title: 'Search', icon: Search },
];

/** The draft stays, since any token may read the model. */
function signOut(): void {
  trial.set(undefined);
  session.set(undefined);
}

export function Sidebar({ section = 'reports' }: { section?: string }): ReactNode {
  const { id, roles } = use(SignedIn);
  const inbox = { query: { 'filter[canVote]': true, limit: 1 } };
  const waiting = useAnswer(routes.listApprovals, inbox, { refreshInterval: 30_000 }).data?.total ?? 0;
  return (
    <header className="sidebar">
      <a className="brand" href="#/">
        <img src={mark} alt="" width={24} height={24} /> Bylaw
      </a>
      <nav aria-label="Sections">
        {SECTIONS.map(({ name, title, icon: Icon }) => (
          <a key={name} href={href([name])} aria-current={name === section ? 'page' : undefined}>
            <Icon /> {title}
            {name === 'approvals' && waiting > 0 && <span className="unread-count">{count(waiting)}</span>}
          </a>
        ))}
      </nav>
      <div className="account">
        <p title={`${id}: ${roles.join(', ')}`}>
          <strong>{id}</strong>
          <span>{roles.join(', ') || 'No roles'}</span>
        </p>
        <button className="button bare" aria-label="Sign out" title="Sign out" onClick={signOut}>
          <LogOut />
        </button>
      </div>
    </header>
  );
}
