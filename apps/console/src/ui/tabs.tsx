import type { ReactNode } from 'react';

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
