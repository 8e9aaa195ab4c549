import type { ReactNode } from 'react';
import type { Outline, OutlinedField } from '#contracts';
import { conceptLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Facts } from '../ui/facts.js';
import { anyOf, words } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { Workflow } from './workflow.js';

const COLUMNS: Column<OutlinedField>[] = [
  { title: 'Field', cell: ({ name }) => <span className="name">{name}</span> },
  {
    title: 'Type',
    cell: ({ type, refersTo }) =>
      refersTo === undefined ? (
        words(type)
      ) : (
        <p>
          reference to <a href={conceptLink(refersTo)}>{refersTo}</a>
        </p>
      ),
  },
  { title: 'Notes', cell: (field) => <Notes field={field} /> },
];

export function Structure({ outline }: { outline: Outline }): ReactNode {
  const { workflow, rules, fields, forms, actions, facts } = outline;
  return (
    <>
      {workflow && (
        <Card title="Workflow" hint="The states of a record, and the written rules that guard each step.">
          <Workflow entity={outline.name} workflow={workflow} rules={rules} />
        </Card>
      )}
      <div className="columns">
        <Card title="Fields">
          {fields.length > 0 ? (
            <Table label="Fields" rows={fields} columns={COLUMNS} />
          ) : (
            <p className="nothing">None.</p>
          )}
        </Card>
        <Card title="Use">
          <Facts
            items={[
              ['Actions', actions.join(', ')],
              ...forms.map((form) => [`Form ${form.name}`, form.fields.join(', ')] as const),
              [
                'Facts read',
                facts.map(({ source, path }) => (source === 'actor' ? ['actor', ...path] : path).join('.')).join(', '),
              ],
            ]}
          />
        </Card>
      </div>
    </>
  );
}

function Notes({ field }: { field: OutlinedField }): ReactNode {
  const { required, classification, description, options, copyOf, visibleTo } = field;
  const sentences = [
    description,
    options && `One of ${anyOf(options)}.`,
    copyOf && `A copy of ${copyOf}.`,
    visibleTo && `Visible to ${anyOf(visibleTo) || 'nobody'}.`,
  ].filter(Boolean);
  return (
    <>
      {required && <Badge tone="accent">Required</Badge>}
      {classification && <Badge>{classification}</Badge>}
      {sentences.join(' ') || null}
    </>
  );
}
