import type { ReactNode } from 'react';
import { href, useAddress } from '../navigation/address.js';

export interface Tab {
  readonly title: string;
  readonly href: string;
  readonly current: boolean;
}

/** Tabs are links, so each has an address and the back button knows them. */
export function Tabs({ label, tabs }: { label: string; tabs: readonly Tab[] }): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map(({ title, href, current }) => (
        <a key={title} href={href} aria-current={current || undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}

interface ListView {
  /** Its name in the address. */
  readonly show: string | null;
  readonly title: string;
}

/** Of the ways to filter a list, the one that the address asks for, or else the first; and a tab for each. */
export function useListView<Views extends readonly [ListView, ...ListView[]]>(
  section: string,
  views: Views,
): { view: Views[number]; tabs: Tab[] } {
  const { query } = useAddress();
  const view = views.find(({ show }) => show === query.get('show')) ?? views[0];
  const tabs = views.map(({ show, title }) => ({
    title,
    href: href([section], { show }),
    current: show === view.show,
  }));
  return { view, tabs };
}
