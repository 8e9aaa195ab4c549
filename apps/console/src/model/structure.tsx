import type { ReactNode } from 'react';
import type { Outline, OutlinedField } from '#contracts';
import type { Concept } from '#language';
import { isJsonObject } from '#language/constants';
import { valueAt } from '../json.js';
import { conceptLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Facts } from '../ui/facts.js';
import { anyOf, words } from '../ui/format.js';
import { Table, type Column } from '../ui/table.js';
import { Members } from '../ui/value.js';
import { Workflow } from './workflow.js';

/** A field, or a member of one, with what its controls say. */
type Row = Omit<OutlinedField, 'required'> & { readonly required?: boolean; readonly controls: readonly string[] };

/** The controls that a badge or a sentence of its own does not cover. */
const CONTROLS = ['editable_by', 'editable_in', 'editable', 'immutable', 'required_in', 'required_when'];

const COLUMNS: Column<Row>[] = [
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

function rowsOf({ name: entity, fields, members = [], rules }: Outline): Row[] {
  const controlsOf = (name: string): string[] => {
    const own = rules.filter(({ id, origin }) => CONTROLS.includes(origin) && id === `${entity}.${name}.${origin}`);
    return [...new Set(own.map(({ message }) => message))];
  };
  return fields
    .flatMap((field) => [
      field,
      ...members.filter(({ path }) => path[0] === field.name).map((member) => ({ ...member, type: member.kind })),
    ])
    .map((row) => ({ ...row, controls: controlsOf(row.name) }));
}

export function Structure({ concept, outline }: { concept: Concept; outline: Outline }): ReactNode {
  const values = valueAt(concept.attributes, ['governance', 'values']);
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
            <Table label="Fields" rows={rowsOf(outline)} columns={COLUMNS} />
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
          {isJsonObject(values) && (
            <>
              <h3>Named values</h3>
              <Members of={values} />
            </>
          )}
        </Card>
      </div>
    </>
  );
}

function Notes({ field }: { field: Row }): ReactNode {
  const { required, classification, description, options, copyOf, visibleTo, neverLogged, controls } = field;
  const sentences = [
    description,
    options && `One of ${anyOf(options)}.`,
    copyOf && `A copy of ${copyOf}.`,
    visibleTo && `Visible to ${anyOf(visibleTo) || 'nobody'}.`,
    ...controls,
  ].filter(Boolean);
  return (
    <>
      {required && <Badge tone="accent">Required</Badge>}
      {classification && <Badge>{classification}</Badge>}
      {neverLogged && <Badge>Never logged</Badge>}
      {sentences.join(' ') || null}
    </>
  );
}
