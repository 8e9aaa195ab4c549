import { FileText } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS, routes, type ArtifactView, type Resource } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { href } from '../navigation/address.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Badge } from '../ui/badge.js';
import { Empty } from '../ui/empty.js';
import { count, instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, usePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';
import { Generate } from './generate.js';
import { FORMAT_TITLES, TYPE_TITLES } from './titles.js';

const COLUMNS: Column<Resource<ArtifactView>>[] = [
  {
    title: 'Document',
    cell: ({ id, attributes }) => (
      <a className="row-link" href={href(['documents', id])}>
        {TYPE_TITLES[attributes.documentationType]}
      </a>
    ),
  },
  { title: 'Project', cell: ({ attributes }) => attributes.project },
  { title: 'Format', cell: ({ attributes }) => FORMAT_TITLES[attributes.outputFormat] },
  {
    title: 'State',
    cell: ({ attributes }) => (attributes.stale ? <Badge tone="warn">Stale</Badge> : <Badge tone="allow">Fresh</Badge>),
  },
  { title: 'Model', cell: ({ attributes }) => `Version ${attributes.semanticVersion}` },
  { title: 'Generated', cell: ({ attributes }) => instant(attributes.generatedAt) },
  { title: 'Size', numeric: true, cell: ({ attributes }) => `${count(Math.ceil(attributes.size / 1000))} kB` },
];

export function DocumentsPage(): ReactNode {
  const answer = useAnswer(routes.listArtifacts, { query: { 'filter[latest]': true, content: false, ...usePaging() } });
  const mayGenerate = useHasAccess(routes.generateDocumentation);
  const { data } = useAnswer(routes.listProjects, mayGenerate ? { query: { limit: LIMITS.pageSize } } : null);
  const projects = data?.items.map(({ id }) => id) ?? [];
  return (
    <Page title="Documents" lead="Written from a project and the model, and kept in step with both.">
      {projects.length > 0 && <Generate projects={projects} />}
      <Loaded answer={answer}>
        {({ items, total }) => (
          <>
            {total === 0 ? (
              <Empty icon={FileText} title="No documents yet">
                Run <code>bylaw docs generate</code> in a project&rsquo;s folder to send its context and write the
                first.
              </Empty>
            ) : (
              <Table label="Documents" rows={items} columns={COLUMNS} />
            )}
            <Pager total={total} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
