import { Boxes, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { routes } from '#contracts';
import type { Concept } from '#language';
import { counted } from '#language/constants';
import { useAnswer } from '../api/use-answer.js';
import { href } from '../navigation/address.js';
import { conceptLink, versionLink } from '../navigation/links.js';
import { useHasAccess } from '../session/principal.js';
import { Page } from '../shell/page.js';
import { Empty } from '../ui/empty.js';
import { Field } from '../ui/field.js';
import { count } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Table, type Column } from '../ui/table.js';
import { sizeAt, textAt } from './attributes.js';

/** More are found by the filter. */
const MOST_ROWS = 200;

const NAME: Column<Concept> = {
  title: 'Name',
  cell: ({ name }) => (
    <a className="row-link" href={conceptLink(name)}>
      {name}
    </a>
  ),
};
const DESCRIPTION: Column<Concept> = { title: 'Description', cell: (concept) => textAt(concept, 'description') };

const ENTITY_COLUMNS: Column<Concept>[] = [
  NAME,
  DESCRIPTION,
  { title: 'Owner', cell: (concept) => textAt(concept, 'owner') },
  { title: 'Fields', numeric: true, cell: (concept) => sizeAt(concept, 'fields') },
  { title: 'Rules', numeric: true, cell: (concept) => sizeAt(concept, 'governance', 'rules') },
];
const OTHER_COLUMNS: Column<Concept>[] = [NAME, { title: 'Type', cell: ({ type }) => type }, DESCRIPTION];

export function ModelPage(): ReactNode {
  const answer = useAnswer(routes.queryConcepts, {});
  const [sought, setSought] = useState('');
  const { semanticVersion = 1, concepts = [] } = answer.data ?? {};
  const create = useHasAccess(routes.previewChange) && (
    <a className="button" href={href(['workbench'], { start: 'new' })}>
      <Plus /> New entity
    </a>
  );
  const found = concepts.filter((concept) =>
    `${concept.name} ${textAt(concept, 'description') ?? ''}`.toLowerCase().includes(sought.trim().toLowerCase()),
  );
  const lead = (
    <>
      {counted(concepts.length, 'concept')} in <a href={versionLink(semanticVersion)}>version {semanticVersion}</a>.
    </>
  );
  const actions = (
    <>
      <Field label="Filter">
        <input type="search" value={sought} onChange={({ target }) => setSought(target.value)} />
      </Field>
      {create}
    </>
  );
  return (
    <Page title="Model" lead={answer.data && lead} actions={concepts.length > 0 && actions}>
      <Loaded answer={answer}>
        {() =>
          concepts.length === 0 ? (
            <Empty icon={Boxes} title="The model is empty" action={create}>
              Describe a first entity in the workbench, or send your files with <code>bylaw publish</code>.
            </Empty>
          ) : (
            <>
              {found.length === 0 && <Empty icon={Boxes} title="No concept matches" />}
              <Group title="Entities" columns={ENTITY_COLUMNS} rows={found.filter(({ type }) => type === 'Entity')} />
              <Group
                title="Policies and other concepts"
                columns={OTHER_COLUMNS}
                rows={found.filter(({ type }) => type !== 'Entity')}
              />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function Group({ title, rows, columns }: { title: string; rows: Concept[]; columns: Column<Concept>[] }): ReactNode {
  if (rows.length === 0) return null;
  return (
    <section className="stack tight">
      <h2>{title}</h2>
      <Table label={title} rows={rows.slice(0, MOST_ROWS)} columns={columns} />
      {rows.length > MOST_ROWS && <p className="quiet small">Use the filter to reach all {count(rows.length)}.</p>}
    </section>
  );
}
