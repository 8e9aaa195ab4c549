import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { scratchFolder, startProcess, WORKSPACE } from '#testing';
import { bylawExtension } from '../../prisma/index.js';
import { GOVERNED, PRISMA_SCHEMA, type Shop, type Writes } from './shop.js';

let generating;

async function generate() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'schema.prisma'), PRISMA_SCHEMA);
  symlinkSync(join(WORKSPACE, 'node_modules'), join(cwd, 'node_modules'));
  // Generating needs no schema engine, and Prisma downloads none if it is given a program.
  const env = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  const command = ['node_modules/prisma/build/index.js', 'generate', '--schema', 'schema.prisma'];
  const { code, stderr } = await startProcess(process.execPath, command, { cwd, env }).ended;
  if (code !== 0) throw new Error(stderr);
  return import(join(cwd, 'client/client.ts'));
}

export async function plainPrisma(url: string) {
  const { PrismaClient } = await (generating ??= generate());
  return new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });
}

function writesOf(prisma): Writes {
  const { order } = prisma;
  const update = (number, data) => order.update({ where: { number }, data });
  return {
    create: (data) => order.create({ data }),
    createMany: (data) => order.createMany({ data }),
    createWithLines: (values, prices) =>
      order.create({ data: { ...values, lines: { create: prices.map((unitPrice) => ({ unitPrice })) } } }),
    createWithVendor: (values, name) => prisma.vendor.create({ data: { name, orders: { create: values } } }),
    update,
    updateWhere: async (where, data) => (await order.updateMany({ where, data })).count,
    increment: (number, increment) => update(number, { total: { increment } }),
    upsert: (values) => order.upsert({ where: { number: values.number }, create: values, update: values }),
    delete: (number) => order.delete({ where: { number } }),
    deleteVendor: (id) => prisma.vendor.delete({ where: { id } }),
    addToVendor: (id, number) => prisma.vendor.update({ where: { id }, data: { orders: { connect: { number } } } }),
    addLine: (number, unitPrice) => update(number, { lines: { create: { unitPrice } } }),
    updateLines: (data) => prisma.line.updateMany({ data }),
    raw: (sql, ...parameters) => prisma.$executeRawUnsafe(sql, ...parameters),
    transaction: (work) => prisma.$transaction((inner) => work(writesOf(inner)), { timeout: 60_000, maxWait: 60_000 }),
  };
}

export async function prismaShop(url, client, { governed, ...options }): Promise<Shop & { prisma }> {
  const entities = [{ model: 'Order', deleteDate: 'deletedAt', ...GOVERNED, ...governed }];
  const extension = bylawExtension(client, { ...options, entities });
  const prisma = (await plainPrisma(url)).$extends(extension);
  return { ...writesOf(prisma), prisma, ready: extension.ready, close: () => prisma.$disconnect() };
}
