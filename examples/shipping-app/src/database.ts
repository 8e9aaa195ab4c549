import type { BylawClient } from 'bylaw/client';
import { BylawSubscriber } from 'bylaw/client/typeorm';
import { DataSource } from 'typeorm';
import { Customer, Shipment } from './entities.js';

export async function openDatabase(url: string, bylaw: BylawClient): Promise<DataSource> {
  const database = new DataSource({ type: 'postgres', url, entities: [Customer, Shipment], synchronize: true });
  await database.initialize();
  await BylawSubscriber.attach(database, bylaw, {
    entities: [
      {
        target: Shipment,
        entity: 'shipment',
        relations: ['customer'],
        context: ({ row }) => ({ all_required_docs_present: row.billOfLading !== null }),
      },
    ],
  }).ready;
  return database;
}
