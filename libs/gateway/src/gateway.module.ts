import { Module } from '@nestjs/common';
import { ApiDocsController } from './api-docs.controller.js';
import { ConsoleController } from './console.controller.js';
import { EventLogController } from './event-log.controller.js';
import { IdentityController } from './identity.controller.js';

/** What belongs to the API as a whole rather than to one context. It stores nothing. */
@Module({ controllers: [ApiDocsController, ConsoleController, EventLogController, IdentityController] })
export class GatewayModule {}
