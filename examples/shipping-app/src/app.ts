import 'reflect-metadata';
import { Module, UnauthorizedException, type INestApplication, type OnApplicationShutdown } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { BylawClient, type Actor } from 'bylaw/client';
import { BylawExceptionFilter, BylawModule } from 'bylaw/client/nest';
import type { FastifyRequest } from 'fastify';
import { DataSource } from 'typeorm';
import { openDatabase } from './database.js';
import { ShippingController } from './shipping.controller.js';

/** A stand-in for signing in, which believes anyone. A real application reads what its guard has verified. */
function actorOf({ headers }: FastifyRequest): Actor {
  const [id, roles] = [headers['x-user'], headers['x-roles']];
  if (typeof id !== 'string' || id === '') throw new UnauthorizedException('Say who you are, in the header X-User.');
  return { id, roles: String(roles ?? '').match(/[^,\s]+/g) ?? [] };
}

@Module({ imports: [BylawModule.forRoot({ actor: actorOf })], controllers: [ShippingController] })
class ShippingModule implements OnApplicationShutdown {
  constructor(private readonly database: DataSource) {}

  onApplicationShutdown(): Promise<void> {
    return this.database.destroy();
  }
}

/** Bylaw is found by BYLAW_URL and BYLAW_TOKEN. */
export async function createApp(databaseUrl: string): Promise<INestApplication> {
  const database = {
    provide: DataSource,
    inject: [BylawClient],
    useFactory: (bylaw: BylawClient) => openDatabase(databaseUrl, bylaw),
  };
  const root = { module: ShippingModule, providers: [database] };
  const app = await NestFactory.create(root, new FastifyAdapter(), { logger: ['error', 'warn'] });
  return app.useGlobalFilters(new BylawExceptionFilter()).enableShutdownHooks();
}
