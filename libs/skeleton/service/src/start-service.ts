import 'reflect-metadata';
import { setFlagsFromString } from 'node:v8';
import { Module, NotFoundException, type ArgumentsHost, type DynamicModule, type Type } from '@nestjs/common';
import { DiscoveryModule, NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { EventDelivery, EventSubscriptions } from '#skeleton/events';
import {
  Admission,
  Directory,
  Endpoints,
  HttpPeers,
  HttpServer,
  RateLimiter,
  ServiceTokens,
  TokenVerifier,
} from '#skeleton/http';
import {
  Clock,
  createLogger,
  Health,
  Ids,
  KeyedHash,
  keyedHashOf,
  Logger,
  Metrics,
  Peers,
  SETTINGS,
  systemClock,
  timeOrderedIds,
  Tracer,
  VersionHints,
  type Settings,
} from '#skeleton/runtime';
import { observeRequests, startTelemetry } from '#skeleton/telemetry';
import { discoverEndpoints } from './discover.js';
import { drain } from './drain.js';
import { HealthController } from './health.controller.js';
import { measureHealth, measureOutboxes } from './service-metrics.js';
import { Stores } from './stores.js';
import { TracedSubscriptions } from './traced-subscriptions.js';

export interface ServiceOptions {
  readonly name: string;
  readonly settings: Settings;
  /** The contexts to run in this process. */
  readonly modules: readonly (Type | DynamicModule)[];
  /** Whether clients reach this process directly. Rate limits apply only there, and service tokens never. */
  readonly edge: boolean;
  /** Runs once the contexts work, and before the first request can arrive. */
  readonly beforeListening?: (peers: Peers) => Promise<void>;
}

export interface RunningService {
  readonly url: string;
  /** Stops being ready, answers the requests under way, then stops background work, then closes the database. */
  stop(): Promise<void>;
}

@Module({ imports: [CqrsModule.forRoot(), DiscoveryModule], controllers: [HealthController] })
class ServiceModule {}

/** Starts some contexts as one HTTP service. `bylaw serve` and each separate app come through here. */
export async function startService(options: ServiceOptions): Promise<RunningService> {
  tuneGarbageCollector();
  const { name, settings, modules, edge, beforeListening } = options;
  const logger = createLogger(name, settings.BYLAW_LOG_LEVEL);
  const telemetry = await startTelemetry(name, settings, logger);
  const { metrics, tracer } = telemetry;
  const health = new Health();
  const stores = new Stores();
  const directory = new Directory(settings, systemClock);
  const serviceTokens = new ServiceTokens(name, settings, systemClock);
  const endpoints = new Endpoints(new HttpPeers(directory, serviceTokens, tracer));
  const delivery = new EventDelivery({ name, settings, outboxes: stores.outboxes, health, logger, metrics });
  const hints = new VersionHints();
  const server = new HttpServer({
    admission: new Admission({
      tokens: new TokenVerifier(settings, systemClock, logger),
      clock: systemClock,
      limiter: edge ? new RateLimiter(settings.BYLAW_RATE_LIMIT, settings.BYLAW_RATE_REFILL) : undefined,
      services: edge ? undefined : serviceTokens,
    }),
    keyStores: stores.keys,
    hints: edge ? undefined : hints,
    logger,
  });
  const logsRequests = settings.BYLAW_ACCESS_LOG || settings.BYLAW_LOG_LEVEL === 'debug';
  observeRequests(server.fastify, telemetry, logsRequests ? logger : undefined);
  measureOutboxes(metrics, stores);
  measureHealth(metrics, health);
  const providers = [
    { provide: SETTINGS, useValue: settings },
    { provide: Logger, useValue: logger },
    { provide: Clock, useValue: systemClock },
    { provide: Ids, useValue: timeOrderedIds },
    { provide: KeyedHash, useValue: keyedHashOf(settings) },
    { provide: Health, useValue: health },
    { provide: Metrics, useValue: metrics },
    { provide: Tracer, useValue: tracer },
    { provide: VersionHints, useValue: hints },
    { provide: Stores, useValue: stores },
    { provide: HttpServer, useValue: server },
    { provide: Directory, useValue: directory },
    { provide: Endpoints, useValue: endpoints },
    { provide: Peers, useValue: endpoints },
    { provide: EventSubscriptions, useValue: new TracedSubscriptions(delivery, tracer) },
  ];
  const root = { module: ServiceModule, global: true, imports: [...modules], providers, exports: providers };
  const app = await NestFactory.create(root, server.adapter, { logger: false, abortOnError: false, bodyParser: false });

  const close = async (): Promise<void> => {
    await delivery.stop();
    await app.close();
    await telemetry.stop();
  };
  try {
    discoverEndpoints(app, endpoints);
    for (const endpoint of endpoints.all()) server.mount(endpoint);
    app.useGlobalFilters({ catch: (error: unknown, host) => answerUnrouted(server, error, host) });
    await app.init();
    await delivery.start();
    await beforeListening?.(endpoints);
    await app.listen(settings.PORT, settings.HOST);
    const stop = () => drain(server, health, settings, logger).then(close);
    return { url: await app.getUrl(), stop };
  } catch (error) {
    await close().catch((cause: unknown) => logger.warn({ err: cause }, 'Cleaning up after a failed start failed'));
    throw error;
  }
}

function tuneGarbageCollector(): void {
  // On a large machine V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  // Requests that wait for a commit outlive a collection. V8 would take all their like for long-lived, and keep them.
  setFlagsFromString('--no-allocation-site-pretenuring');
}

function answerUnrouted(server: HttpServer, error: unknown, host: ArgumentsHost): void {
  const [request, reply] = host.getArgs<[FastifyRequest, FastifyReply]>();
  if (error instanceof NotFoundException) server.unmatched(request, reply);
  else server.fail(error, request, reply);
}
