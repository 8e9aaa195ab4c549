import type { INestApplication } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, Reflector } from '@nestjs/core';
import type { Route } from '#contracts';
import { SERVED_ROUTE, type Endpoints, type Handler } from '#skeleton/http';

/** Adds every controller method that is marked with `@Serves`. */
export function discoverEndpoints(app: INestApplication, endpoints: Endpoints): void {
  const reflector = app.get(Reflector);
  const scanner = app.get(MetadataScanner);
  for (const wrapper of app.get(DiscoveryService).getControllers()) {
    const controller = wrapper.instance as Readonly<Record<string, Handler>>;
    for (const name of scanner.getAllMethodNames(controller)) {
      const method = controller[name];
      const route = method && reflector.get<Route | undefined>(SERVED_ROUTE, method);
      if (route) endpoints.add(route, method.bind(controller));
    }
  }
}
