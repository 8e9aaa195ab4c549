// One small shop: its tables, its model, and the same writes as each ORM spells them.

export const TABLES = `
CREATE TABLE vendors (id serial PRIMARY KEY, name text NOT NULL, credit_status text NOT NULL DEFAULT 'good',
  password_hash text NOT NULL DEFAULT 'secret');
CREATE TABLE orders (id serial PRIMARY KEY, number text NOT NULL UNIQUE, total numeric(12, 2) NOT NULL DEFAULT 0,
  status text NOT NULL DEFAULT 'draft', note text, vendor_name text, due_on date, placed_at timestamptz, units bigint,
  details jsonb, deleted_at timestamptz,
  vendor_id integer REFERENCES vendors ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE lines (id serial PRIMARY KEY, unit_price integer NOT NULL, remark text,
  order_id integer REFERENCES orders ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE visits (id serial PRIMARY KEY, page text);
CREATE VIEW open_orders AS SELECT * FROM orders;
CREATE SCHEMA api;
CREATE VIEW api.orders AS SELECT * FROM public.orders;
CREATE FUNCTION raise_totals() RETURNS void LANGUAGE sql AS 'UPDATE orders SET total = 5000';
`;

export const MODEL = `
entity: vendor
fields: { name: text, password_hash: { type: text, log: never } }
---
entity: order
fields:
  number: { type: text, required: true }
  vendor_id: { type: fk, to: vendor }
  total: decimal
  status: workflow_state
  note: text
  due_on: date
  placed_at: datetime
  units: integer
  details: json
  lines: { type: list, of: { unit_price: integer } }
  vendor_name: { type: text, denormalised: { source: vendor.name } }
workflow: { initial: draft, transitions: { draft: [sent], sent: [paid] } }
governance:
  access: { delete: [manager] }
  fields: { total: { editable_in: [draft] }, lines: { editable_in: [draft] } }
  overrides: { allowed_roles: [manager] }
  rules:
    - { id: held, scope: action, trigger: before_commit, when: "vendor.credit_status == 'hold'", outcome: block, message: On hold. }
    - { id: cap, scope: action, trigger: before_commit, when: total >= 1000, outcome: block, message: Too much. }
    - id: lines-add-up
      scope: action
      trigger: before_commit
      when: "note == 'itemised' and sum(l in lines: l.unit_price) != total"
      outcome: block
      message: The lines do not add up.
`;

export const GOVERNED = { entity: 'order', relations: ['vendor'], fields: { lines: 'lines' } };

export const PRISMA_SCHEMA = `
generator client {
  provider            = "prisma-client"
  output              = "./client"
  importFileExtension = "ts"
  moduleFormat        = "esm"
}

datasource db {
  provider = "postgresql"
}

// model Ghost { id Int @id }
model Vendor {
  id           Int     @id @default(autoincrement())
  name         String
  creditStatus String  @default("good") @map("credit_status")
  passwordHash String  @default("} // @id") @map("password_hash")
  orders       Order[]

  @@map("vendors")
}

model Order {
  id         Int       @id @default(autoincrement())
  number     String    @unique
  total      Decimal   @default(0) @db.Decimal(12, 2)
  status     String    @default("draft")
  note       String?
  vendorName String?   @map("vendor_name")
  dueOn      DateTime? @map("due_on") @db.Date
  placedAt   DateTime? @map("placed_at") @db.Timestamptz
  units      BigInt?
  details    Json?
  deletedAt  DateTime? @map("deleted_at") @db.Timestamptz
  vendorId   Int?      @map("vendor_id")
  vendor     Vendor?   @relation(fields: [vendorId], references: [id], onDelete: Cascade)
  lines      Line[]

  @@map("orders")
}

model Line {
  id        Int     @id @default(autoincrement())
  unitPrice Int     @map("unit_price")
  remark    String?
  orderId   Int?    @map("order_id")
  order     Order?  @relation(fields: [orderId], references: [id], onDelete: Cascade)

  @@map("lines")
}
`;

/** Orders are named by their numbers. */
export interface Writes {
  create(values: object): Promise<unknown>;
  createMany(values: object[]): Promise<unknown>;
  createWithLines(values: object, prices: number[]): Promise<unknown>;
  createWithVendor(values: object, name: string): Promise<unknown>;
  update(number: string, values: object): Promise<unknown>;
  /** Gives how many rows changed. */
  updateWhere(where: object, values: object): Promise<number>;
  increment(number: string, by: number): Promise<unknown>;
  upsert(values: { number: string }): Promise<unknown>;
  delete(number: string): Promise<unknown>;
  deleteVendor(id: number): Promise<unknown>;
  /** From the vendor's side. */
  addToVendor(id: number, number: string): Promise<unknown>;
  /** From the order's side. */
  addLine(number: string, unitPrice: number): Promise<unknown>;
  updateLines(values: object): Promise<unknown>;
  raw(sql: string, ...parameters: unknown[]): Promise<unknown>;
  /** Within another, a savepoint. */
  transaction<Result>(work: (writes: Writes) => Promise<Result>): Promise<Result>;
}

export interface Shop extends Writes {
  readonly ready: Promise<void>;
  close(): Promise<void>;
}
