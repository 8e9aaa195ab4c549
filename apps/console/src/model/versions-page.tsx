import type { ReactNode } from 'react';
import { routes, type ResultOf } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { versionLink } from '../navigation/links.js';
import { Page } from '../shell/page.js';
import { Badge } from '../ui/badge.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';

type Version = ResultOf<typeof routes.listVersions>['items'][number]['attributes'];

const MOST_NAMES = 4;

const COLUMNS: Column<Version>[] = [
  {
    title: 'Version',
    cell: ({ semanticVersion }) => (
      <a className="row-link whole" href={versionLink(semanticVersion)}>
        Version {semanticVersion}
      </a>
    ),
  },
  { title: 'Published', cell: ({ createdAt }) => <span className="whole">{instant(createdAt)}</span> },
  { title: 'By', cell: ({ author }) => author },
  { title: 'Changed', cell: changesOf },
  {
    title: 'Reason',
    cell: ({ reason, emergency }) =>
      reason && (
        <p className="clamped">
          {emergency && <Badge tone="block">Emergency</Badge>}
          {reason}
        </p>
      ),
  },
];

function changesOf({ changedConcepts, changedPolicies, changedTests, restoredFrom }: Version): string {
  if (restoredFrom !== null) return `Restores version ${restoredFrom}`;
  const names = [...changedConcepts, ...changedPolicies, ...(changedTests.length > 0 ? ['tests'] : [])];
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).join(', ') + more || 'The empty model';
}

export function VersionsPage(): ReactNode {
  return (
    <Page title="Versions" lead="Every change to the model is one version, and none is ever rewritten.">
      <Versions />
    </Page>
  );
}

export function Versions({ changed }: { changed?: string }): ReactNode {
  return (
    <Loaded answer={useAnswer(routes.listVersions, { query: { 'filter[changed]': changed, ...usePaging() } })}>
      {({ items, total }) => (
        <>
          <Table label="Versions" rows={items.map(({ attributes }) => attributes)} columns={COLUMNS} />
          <Pager total={total} />
        </>
      )}
    </Loaded>
  );
}
