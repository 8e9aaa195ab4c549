import { BylawSubscriber } from '../../typeorm/index.js';
import { GOVERNED, type Shop, type Writes } from './shop.js';

const id = { type: 'integer', primary: true, generated: true };
const optional = (type, name?) => ({ type, name, nullable: true });

function schemasOf({ EntitySchema }) {
  const vendor = {
    name: 'Vendor',
    tableName: 'vendors',
    columns: {
      id,
      name: { type: 'text' },
      creditStatus: { type: 'text', name: 'credit_status', default: 'good' },
      passwordHash: { type: 'text', name: 'password_hash', default: 'secret' },
    },
    relations: { orders: { type: 'one-to-many', target: 'Order', inverseSide: 'vendor' } },
  };
  const order = {
    name: 'Order',
    tableName: 'orders',
    columns: {
      id,
      number: { type: 'text', unique: true },
      total: { type: 'numeric', default: 0 },
      status: { type: 'text', default: 'draft' },
      note: optional('text'),
      vendorName: optional('text', 'vendor_name'),
      dueOn: optional('date', 'due_on'),
      placedAt: optional('timestamptz', 'placed_at'),
      units: optional('bigint'),
      details: optional('jsonb'),
      deletedAt: { ...optional('timestamptz', 'deleted_at'), deleteDate: true },
      vendorId: optional('integer', 'vendor_id'),
    },
    relations: {
      vendor: { type: 'many-to-one', target: 'Vendor', joinColumn: { name: 'vendor_id' }, cascade: ['insert'] },
      lines: { type: 'one-to-many', target: 'Line', inverseSide: 'order', cascade: true },
    },
  };
  const line = {
    name: 'Line',
    tableName: 'lines',
    columns: {
      id,
      unitPrice: { type: 'integer', name: 'unit_price' },
      remark: optional('text'),
      orderId: optional('integer', 'order_id'),
    },
    relations: { order: { type: 'many-to-one', target: 'Order', joinColumn: { name: 'order_id' } } },
  };
  return [vendor, order, line].map((schema) => new EntitySchema(schema));
}

function writesOf(manager): Writes {
  const find = (number, relations?) => manager.findOneOrFail('Order', { where: { number }, relations });
  return {
    create: (values) => manager.save('Order', { ...values }),
    createMany: (values) => manager.insert('Order', values),
    createWithLines: (values, prices) =>
      manager.save('Order', { ...values, lines: prices.map((unitPrice) => ({ unitPrice })) }),
    createWithVendor: (values, name) => manager.save('Order', { ...values, vendor: { name } }),
    update: (number, values) => manager.update('Order', { number }, values),
    updateWhere: async (where, values) => (await manager.update('Order', where, values)).affected,
    increment: (number, by) => manager.increment('Order', { number }, 'total', by),
    upsert: (values) => manager.upsert('Order', values, ['number']),
    delete: (number) => manager.delete('Order', { number }),
    deleteVendor: (id) => manager.delete('Vendor', id),
    async addToVendor(id, number) {
      const vendor = await manager.findOneOrFail('Vendor', { where: { id }, relations: { orders: true } });
      vendor.orders.push(await find(number));
      return manager.save('Vendor', vendor);
    },
    async addLine(number, unitPrice) {
      const order = await find(number, { lines: true });
      order.lines.push({ unitPrice });
      return manager.save('Order', order);
    },
    updateLines: (values) => manager.updateAll('Line', values),
    raw: (sql, ...parameters) => manager.query(sql, parameters),
    transaction: (work) => manager.transaction((inner) => work(writesOf(inner))),
  };
}

export const typeormShop =
  (packageName: string) =>
  async (url, client, { governed, ...options }): Promise<Shop> => {
    const typeorm = await import(packageName);
    const db = await new typeorm.DataSource({ type: 'postgres', url, entities: schemasOf(typeorm) }).initialize();
    const entities = [{ target: 'Order', ...GOVERNED, ...governed }];
    const { ready } = BylawSubscriber.attach(db, client, { ...options, entities });
    return { ...writesOf(db.manager), ready, close: () => db.destroy() };
  };
