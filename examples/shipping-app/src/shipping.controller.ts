import { Body, Controller, Get, NotFoundException, Param, ParseIntPipe, Patch, Post } from '@nestjs/common';
import { withBylaw } from 'bylaw/client/typeorm';
import { DataSource, type EntityTarget } from 'typeorm';
import { customerBody, parse, shipmentBody } from './bodies.js';
import { Customer, Shipment } from './entities.js';

@Controller()
export class ShippingController {
  constructor(private readonly database: DataSource) {}

  @Post('customers')
  addCustomer(@Body() body: unknown): Promise<Customer> {
    return this.database.manager.save(Customer, parse(customerBody, body));
  }

  @Patch('customers/:id')
  async changeCustomer(@Param('id', ParseIntPipe) id: number, @Body() body: unknown): Promise<Customer> {
    const customer = Object.assign(await this.find(Customer, id), parse(customerBody.partial(), body));
    return this.database.manager.save(customer);
  }

  @Get('shipments')
  listShipments(): Promise<Shipment[]> {
    return this.database.manager.find(Shipment, { order: { id: 'ASC' } });
  }

  @Post('shipments')
  async addShipment(@Body() body: unknown): Promise<Shipment> {
    const { override, ...values } = parse(shipmentBody, body);
    await this.find(Customer, values.customerId);
    return withBylaw({ override }, () => this.database.manager.save(Shipment, values));
  }

  @Patch('shipments/:id')
  async changeShipment(@Param('id', ParseIntPipe) id: number, @Body() body: unknown): Promise<Shipment> {
    const { override, ...values } = parse(shipmentBody.partial(), body);
    const shipment = Object.assign(await this.find(Shipment, id), values);
    await this.find(Customer, shipment.customerId);
    return withBylaw({ override }, () => this.database.manager.save(shipment));
  }

  private async find<Row extends object>(target: EntityTarget<Row>, id: number): Promise<Row> {
    const row = await this.database.manager.createQueryBuilder(target, 'row').whereInIds(id).getOne();
    if (!row) throw new NotFoundException(`There is no ${this.database.getMetadata(target).name} ${id}.`);
    return row;
  }
}
