import { Column, Entity, JoinColumn, ManyToOne, PrimaryGeneratedColumn, type Relation } from 'typeorm';

@Entity('customers')
export class Customer {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column('text')
  name!: string;

  @Column('text', { default: 'good' })
  creditStatus!: string;
}

/** Nothing here knows of Bylaw. `cargoType` is matched to the model's `cargo_type` by its name. */
@Entity('shipments')
export class Shipment {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column('integer')
  customerId!: number;

  @ManyToOne(() => Customer)
  @JoinColumn({ name: 'customerId' })
  customer?: Relation<Customer>;

  @Column('text')
  cargoType!: string;

  @Column('text', { nullable: true })
  dgDeclaration!: string | null;

  @Column('text', { nullable: true })
  billOfLading!: string | null;

  @Column('text', { default: 'draft' })
  status!: string;

  @Column('text', { nullable: true })
  customerNameCached!: string | null;
}
