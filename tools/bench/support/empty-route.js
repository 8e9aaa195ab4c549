// The yardstick: Nest, Fastify and CQRS, with a route that parses its body and sends a command that does nothing.
import 'reflect-metadata';
import { Body, Controller, HttpCode, Inject, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CommandBus, CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { FastifyAdapter } from '@nestjs/platform-fastify';

class Nothing {
  constructor(body) {
    this.body = body;
  }
}

class NothingHandler {
  async execute() {
    return { allowed: true };
  }
}

class EmptyController {
  constructor(commands) {
    this.commands = commands;
  }

  decide(body) {
    return this.commands.execute(new Nothing(body));
  }
}

class EmptyModule {}

// JavaScript has no syntax for decorators yet.
const { prototype } = EmptyController;
const method = [prototype, 'decide', Object.getOwnPropertyDescriptor(prototype, 'decide')];
Body()(prototype, 'decide', 0);
Post('api/v1/decisions')(...method);
HttpCode(200)(...method);
Inject(CommandBus)(EmptyController, undefined, 0);
Controller()(EmptyController);
CommandHandler(Nothing)(NothingHandler);
Module({ imports: [CqrsModule.forRoot()], controllers: [EmptyController], providers: [NothingHandler] })(EmptyModule);

const app = await NestFactory.create(EmptyModule, new FastifyAdapter(), { logger: false });
await app.listen(0, '127.0.0.1');
console.log(`ready at ${await app.getUrl()}`);
