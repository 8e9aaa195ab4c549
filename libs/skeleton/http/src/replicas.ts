import { Refusal, SERVICES, type ServiceName } from '#contracts';
import { urlSettingOf, type Clock, type Settings } from '#skeleton/runtime';

/** How long a replica that has failed is asked last. */
const SUSPICION_MS = 5000;

/** The addresses of one service. */
export class Replicas {
  private readonly suspectUntil = new Map<string, number>();
  private turn = 0;

  constructor(
    readonly urls: readonly string[],
    private readonly clock: Clock,
  ) {}

  /** The order in which one request tries them: each has its turn, and those that failed of late come last. */
  inTurn(): string[] {
    // A lone address may be a load balancer, which has another replica for a second try.
    if (this.urls.length === 1) return [...this.urls, ...this.urls];
    const now = this.clock.now().getTime();
    const suspects = this.urls.filter((url) => (this.suspectUntil.get(url) ?? 0) > now);
    const sound = this.urls.filter((url) => !suspects.includes(url));
    this.turn += 1;
    return [...rotated(sound, this.turn), ...rotated(suspects, this.turn)];
  }

  suspect(url: string): void {
    this.suspectUntil.set(url, this.clock.now().getTime() + SUSPICION_MS);
  }

  trust(url: string): void {
    this.suspectUntil.delete(url);
  }
}

/** Where the services of other processes are. */
export class Directory {
  readonly services = new Map<ServiceName, Replicas>();

  constructor(settings: Settings, clock: Clock) {
    for (const service of SERVICES) {
      const urls = service === 'gateway' ? undefined : settings[urlSettingOf(service)];
      if (urls) this.services.set(service, new Replicas([...new Set(urls.map((url) => new URL(url).origin))], clock));
    }
  }

  replicasOf(service: ServiceName): Replicas {
    const replicas = this.services.get(service);
    if (replicas) return replicas;
    const remedy = service === 'gateway' ? '' : ` To use it, deploy it and set ${urlSettingOf(service)}.`;
    throw new Refusal('UNAVAILABLE', `The ${service} service is not part of this installation.${remedy}`);
  }
}

/** The caller is not told the addresses: they are in the cause, which is logged. */
export function unreachable(service: ServiceName, cause: unknown): Refusal {
  return new Refusal('UNAVAILABLE', `The ${service} service does not answer.`, { cause, retryAfter: 1 });
}

function rotated(urls: readonly string[], turn: number): string[] {
  const first = turn % urls.length;
  return [...urls.slice(first), ...urls.slice(0, first)];
}
