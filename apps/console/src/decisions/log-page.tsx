import { Scale } from 'lucide-react';
import type { ReactNode } from 'react';
import { routes, type LoggedDecision, type Resource } from '#contracts';
import { api } from '../api/client.js';
import { useAnswer } from '../api/use-answer.js';
import { OutcomeBadge } from '../explanation/outcome.js';
import { useAddress } from '../navigation/address.js';
import { decisionLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Page } from '../shell/page.js';
import { Badge } from '../ui/badge.js';
import { Download } from '../ui/download.js';
import { Empty } from '../ui/empty.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Pager, useLargePaging } from '../ui/pager.js';
import { Table, type Column } from '../ui/table.js';
import { LogFilters } from './log-filters.js';

const COLUMNS: Column<Resource<LoggedDecision>>[] = [
  {
    title: 'Time',
    cell: ({ id, attributes }) => (
      <a className="row-link whole" href={decisionLink(id)}>
        {instant(attributes.createdAt)}
      </a>
    ),
  },
  {
    title: 'Outcome',
    cell: ({ attributes: { outcome, overridden, override } }) => (
      <>
        <OutcomeBadge outcome={outcome} /> {overridden && <Badge tone="accent">Overridden</Badge>}
        {override?.refusal && <Badge>Override refused</Badge>}
      </>
    ),
  },
  { title: 'Change', cell: ({ attributes: { action, entity } }) => `${action} ${entity}` },
  { title: 'Record', cell: ({ attributes }) => attributes.recordId },
  { title: 'Actor', cell: ({ attributes }) => attributes.actor.id },
  {
    title: 'Rules',
    cell: ({ attributes: { findings } }) =>
      [...new Set(findings.map(({ rule, shadow }) => (shadow ? `${rule} (shadow)` : rule)))].join(', '),
  },
];

/** Whatever the address holds is a filter. The server says so if it knows none of that name. */
function useFilters(): Record<string, string> {
  const filters = [...useAddress().query].filter(([name]) => name !== 'page' && name !== 'skip');
  return Object.fromEntries(filters.map(([name, value]) => [`filter[${name}]`, value]));
}

export function LogPage(): ReactNode {
  const query = { ...useFilters(), format: 'csv' } as const;
  const download = useHasAccess(routes.exportDecisions) && (
    <Download filename="decisions.csv" read={() => api.call(routes.exportDecisions, { query })}>
      CSV
    </Download>
  );
  return (
    <Page title="Decisions" lead="The log, newest first. Each decision explains itself." actions={download}>
      <RoleNeeded route={routes.listDecisions} doing="Reading the log">
        <LogFilters />
        <Log />
      </RoleNeeded>
    </Page>
  );
}

function Log(): ReactNode {
  const filters = useFilters();
  const answer = useAnswer(routes.listDecisions, { query: { ...filters, ...useLargePaging() } });
  const nothing =
    Object.keys(filters).length > 0 ? (
      <Empty icon={Scale} title="No decisions match" action={<a href="#/decisions">Clear the filters</a>}>
        A record, an actor or a rule is matched by its whole name.
      </Empty>
    ) : (
      <Empty icon={Scale} title="No decisions yet">
        They are logged as applications ask <code>POST /api/v1/decisions</code>.
      </Empty>
    );
  return (
    <Loaded answer={answer}>
      {({ items, total, meta }) => (
        <>
          {total === 0 ? nothing : <Table label="Decisions" rows={items} columns={COLUMNS} />}
          <Pager total={total} nextSkip={meta?.nextSkip} />
        </>
      )}
    </Loaded>
  );
}
