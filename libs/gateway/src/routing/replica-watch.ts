import { Injectable } from '@nestjs/common';
import { routes } from '#contracts';
import { Directory, type Replicas } from '#skeleton/http';
import { Health, Logger, Routine } from '#skeleton/runtime';

const EVERY_MS = 1000;
const TIMEOUT_MS = 2000;

/** Asks each replica whether it is ready, so that requests go to the others while it is not. */
@Injectable()
export class ReplicaWatch extends Routine {
  private readonly ready = new Set<string>();

  constructor(
    private readonly directory: Directory,
    health: Health,
    logger: Logger,
  ) {
    super({ name: 'gateway.replicas', everyMs: EVERY_MS, logger });
    // None is vital: the gateway can still pass on what is for the others, and say what is down.
    for (const [service, replicas] of directory.services) {
      health.watch(`gateway.${service}`, { vital: false, probe: () => this.describe(replicas) });
    }
  }

  protected async step(): Promise<boolean> {
    const services = [...this.directory.services.values()];
    await Promise.all(services.flatMap((replicas) => replicas.urls.map((url) => this.probe(replicas, url))));
    return false;
  }

  private async probe(replicas: Replicas, url: string): Promise<void> {
    if (await isReady(url)) {
      this.ready.add(url);
      replicas.trust(url);
    } else {
      this.ready.delete(url);
      replicas.suspect(url);
    }
  }

  private describe({ urls }: Replicas): string {
    const ready = urls.filter((url) => this.ready.has(url)).length;
    const state = `${ready} of ${urls.length} ready`;
    if (ready === 0) throw new Error(state);
    return state;
  }
}

async function isReady(url: string): Promise<boolean> {
  try {
    const response = await fetch(url + routes.readiness.path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
