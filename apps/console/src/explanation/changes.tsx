import type { ReactNode } from 'react';
import type { FieldChange } from '#contracts';
import { Table } from '../ui/table.js';
import { Value } from '../ui/value.js';

export function Changes({ changes }: { changes: readonly FieldChange[] }): ReactNode {
  return (
    <Table
      label="Changed fields"
      rows={changes}
      columns={[
        { title: 'Field', cell: ({ field }) => field },
        { title: 'Before', cell: ({ before }) => <Value value={before} /> },
        { title: 'After', cell: ({ after }) => <Value value={after} /> },
      ]}
    />
  );
}

export function subjectOf(subject: { entity: string; action: string; recordId: string | null }): string {
  return [subject.action, subject.entity, subject.recordId].filter((part) => part !== null).join(' ');
}
