import { EntitySchema } from 'typeorm';

export const MODEL = `
entity: vendor
fields: { name: text, credit_status: text }
---
entity: order
fields:
  vendor_id: { type: fk, to: vendor, required: true }
  total: decimal
  units: integer
  due_on: date
  ship_city: text
  note: text
  scan: file
  reviewed_at: datetime
  status: workflow_state
  vendor_name: { type: text, denormalised: { source: vendor.name } }
workflow: { initial: draft, transitions: { draft: [sent] } }
actions: [reprint]
governance:
  access: { delete: [manager], reprint: [printer] }
  fields: { total: { editable_in: [draft] } }
  overrides: { allowed_roles: [manager] }
  rules:
    - { id: held, scope: action, trigger: before_commit, when: "vendor.credit_status == 'hold'", outcome: block, message: On hold. }
    - { id: cap, scope: action, trigger: before_commit, when: total >= 1000, on_unknown: skip, outcome: block, message: Too much. }
    - id: rush
      scope: action
      trigger: before_commit
      when: note == 'rush'
      outcome: require_approval
      approval: { roles: [manager] }
      message: Rush orders need a manager.
    - { id: stamp, scope: field, trigger: after_commit, when: "status == 'sent'", outcome: refresh, field: reviewed_at, source: now }
    - { id: saved, scope: action, trigger: after_commit, outcome: audit, message: Saved. }
`;

const id = { type: 'integer', primary: true, generated: true } as const;

export const Vendor = new EntitySchema({
  name: 'Vendor',
  columns: {
    id,
    name: { type: 'text' },
    creditStatus: { type: 'text', default: 'good' },
    password: { type: 'text', default: 'hunter2', select: false },
  },
  relations: { orders: { type: 'one-to-many', target: 'Order', inverseSide: 'vendor' } },
});

const Address = new EntitySchema({ name: 'Address', columns: { city: { type: 'text', nullable: true } } });

export const Order = new EntitySchema({
  name: 'Order',
  tableName: 'orders',
  columns: {
    id,
    total: { type: 'numeric', precision: 12, scale: 2, nullable: true },
    units: { type: 'bigint', nullable: true },
    dueOn: { type: 'date', nullable: true },
    remark: { type: 'text', nullable: true, select: false },
    scan: { type: 'bytea', nullable: true },
    reviewedAt: { type: 'timestamptz', nullable: true },
    state: { type: 'text', name: 'status', default: 'draft' },
    vendorName: { type: 'text', nullable: true },
    version: { type: 'integer', version: true },
    updatedAt: { type: 'timestamptz', updateDate: true },
    deletedAt: { type: 'timestamptz', deleteDate: true, nullable: true },
  },
  embeddeds: { ship: { schema: Address } },
  relations: {
    vendor: { type: 'many-to-one', target: 'Vendor', inverseSide: 'orders', cascade: ['insert'], onDelete: 'CASCADE' },
  },
});

export const GOVERNED = { target: Order, entity: 'order', relations: ['vendor'], fields: { note: 'remark' } };
