/** The header in which the gateway tells a service of the latest version that was published through it. */
export const VERSION_HINT_HEADER = 'x-bylaw-version-hint';

/**
 * Word of a new version that comes with a request, and so cannot arrive after it as an event can.
 * It is a reason to ask the registry, never a fact to rely on.
 */
export class VersionHints {
  private readonly listeners: ((version: number) => void)[] = [];

  /** `listener` runs before the request that brought the hint is handled. */
  listen(listener: (version: number) => void): void {
    this.listeners.push(listener);
  }

  hear(version: number): void {
    if (Number.isSafeInteger(version)) for (const listener of this.listeners) listener(version);
  }
}
