import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';

interface Props {
  readonly title: string;
  readonly lead?: ReactNode;
  readonly back?: { readonly title: string; readonly href: string };
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, lead, back, actions, children }: Props): ReactNode {
  return (
    <>
      <title>{`${title} · Bylaw`}</title>
      <header className="page-head">
        <div>
          {back && (
            <a className="back" href={back.href}>
              <ChevronLeft /> {back.title}
            </a>
          )}
          <h1>{title}</h1>
          {lead && <p className="quiet">{lead}</p>}
        </div>
        {actions && <div className="toolbar">{actions}</div>}
      </header>
      {children}
    </>
  );
}
