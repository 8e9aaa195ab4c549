import { Module, type OnModuleInit } from '@nestjs/common';
import { routes, type Route } from '#contracts';
import { HttpServer } from '#skeleton/http';
import { Forwarder } from './forwarder.js';
import { PublishedVersion } from './published-version.js';
import { ReplicaWatch } from './replica-watch.js';

/** Makes this process the front door of separate services. What they offer only to each other has no way through. */
@Module({ providers: [Forwarder, PublishedVersion, ReplicaWatch] })
export class RoutingModule implements OnModuleInit {
  constructor(
    private readonly server: HttpServer,
    private readonly forwarder: Forwarder,
  ) {}

  onModuleInit(): void {
    const theirs = Object.values<Route>(routes).filter(
      ({ service, access }) => service !== 'gateway' && access !== 'peer',
    );
    this.server.mountUnread(theirs, (route, request, reply) => this.forwarder.forward(route, request, reply));
  }
}
