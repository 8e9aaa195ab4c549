import 'reflect-metadata';
import {
  ChildEntity,
  Column,
  DataSource,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  TableInheritance,
} from 'typeorm';
import { createDatabase, person, query, startBylaw } from '#testing';
import { BylawClient, BylawDeniedError } from '../index.js';
import { BylawSubscriber, withBylaw } from './index.js';

const MODEL = `
entity: party
fields: { name: { type: text, required: true }, partner_id: fk }
---
entity: line
fields: { amount: decimal, doubled: { type: decimal, denormalised: { source: amount * 2 } } }
governance: { access: { delete: [manager] } }
`;

@Entity('parties')
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Party {
  @PrimaryGeneratedColumn('uuid') id;
  @Column('text', { nullable: true }) name;
  @ManyToOne(() => Party, { cascade: ['insert'] }) partner;
  @OneToMany(() => Line, (line) => line.party) lines;
}

@ChildEntity()
class Firm extends Party {}

@Entity('parties', { synchronize: false })
class PartyName {
  @PrimaryColumn('uuid') id;
  @Column('text', { nullable: true }) name;
}

@Entity({ name: 'lines', schema: 'public' })
class Line {
  @PrimaryColumn('date') day;
  @PrimaryColumn('integer') position;
  @Column('integer', { transformer: { to: (units) => units * 100, from: (cents) => cents / 100 } }) amount;
  @Column('numeric', { nullable: true }) doubled;
  @ManyToOne(() => Party, (party) => party.lines, { orphanedRowAction: 'delete' }) party;
}

let bylaw, db, url;
const save = (target, entity, ...roles) =>
  withBylaw({ actor: person('ana', ...roles) }, () => db.manager.save(target, entity));

beforeAll(async () => {
  [bylaw, { url }] = await Promise.all([startBylaw(), createDatabase()]);
  await bylaw.publish(MODEL);
  const entities = [Party, Firm, PartyName, Line];
  db = await new DataSource({
    type: 'postgres',
    url,
    entities,
    synchronize: true,
    uuidExtension: 'pgcrypto',
  }).initialize();
  BylawSubscriber.attach(db, new BylawClient({ url: bylaw.url, token: bylaw.token() }), {
    entities: [
      { target: Party, entity: 'party' },
      { target: Line, entity: 'line' },
    ],
  });
});
afterAll(() => db.destroy());

it('governs a subclass, and a second class for the same table', async () => {
  await expect(save(Firm, {})).rejects.toBeInstanceOf(BylawDeniedError);
  const { id } = await save(Firm, { name: 'Acme' });
  await expect(save(PartyName, { id, name: null })).rejects.toBeInstanceOf(BylawDeniedError);
});

it('judges new rows that refer to each other', async () => {
  const [a, b] = ['a', 'b'].map((name) => Object.assign(new Party(), { name }));
  [a.partner, b.partner] = [b, a];
  await save(Party, a);
  const judged = (await bylaw.resource('GET', '/decisions?limit=2')).map(({ record }) => record.partner_id);
  expect(judged.sort()).toEqual([a.id, b.id].sort());
});

it('finds a row by a composite key, reads it through its transformer, and judges its removal as an orphan', async () => {
  const party = await save(Party, { name: 'Zenith' });
  await save(Line, { day: '2026-03-01', position: 1, amount: 2.5, party });
  expect(await query(url, 'SELECT amount, doubled FROM lines')).toEqual([{ amount: 250, doubled: '5' }]);
  await expect(save(Party, { id: party.id, lines: [] })).rejects.toBeInstanceOf(BylawDeniedError);
  await save(Party, { id: party.id, lines: [] }, 'manager');
  expect(await bylaw.resource('GET', '/decisions?limit=1')).toMatchObject([
    { action: 'delete', recordId: '["2026-03-01",1]' },
  ]);
});
