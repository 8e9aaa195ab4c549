import type { ReactNode } from 'react';
import type { FieldChange } from '#contracts';
import { Table } from '../ui/table.js';
import { isLarge, Value } from '../ui/value.js';

export function Changes({ changes }: { changes: readonly FieldChange[] }): ReactNode {
  const large = changes.filter(({ before, after }) => isLarge(before) || isLarge(after));
  return (
    <>
      {large.length < changes.length && (
        <Table
          label="Changed fields"
          rows={changes.filter((change) => !large.includes(change))}
          columns={[
            { title: 'Field', cell: ({ field }) => field },
            { title: 'Before', cell: ({ before }) => <Value value={before} /> },
            { title: 'After', cell: ({ after }) => <Value value={after} /> },
          ]}
        />
      )}
      {large.flatMap(({ field, before, after }) =>
        Object.entries({ before, after }).map(([side, value]) => (
          <div key={`${field} ${side}`}>
            <p className="quiet small">
              {field}, {side}
            </p>
            <Value name={`${field}, ${side}`} value={value} />
          </div>
        )),
      )}
    </>
  );
}

export function subjectOf(subject: { entity: string; action: string; recordId: string | null }): string {
  return [subject.action, subject.entity, subject.recordId].filter((part) => part !== null).join(' ');
}
