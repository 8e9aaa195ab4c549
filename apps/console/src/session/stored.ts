import { useSyncExternalStore } from 'react';
import type { z } from 'zod';

/** A value that lasts as long as the tab: through a reload and a new sign-in, and no further. */
export class Stored<Value> {
  private value: Value | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly key: string,
    schema: z.ZodType<Value>,
  ) {
    try {
      this.value = schema.parse(JSON.parse(sessionStorage.getItem(key) ?? ''));
    } catch {
      this.value = undefined;
    }
  }

  readonly get = (): Value | undefined => this.value;

  set(value: Value | undefined): void {
    this.value = value;
    try {
      sessionStorage.removeItem(this.key);
      if (value !== undefined) sessionStorage.setItem(this.key, JSON.stringify(value));
    } catch {
      // Storage is full or switched off. The value still lasts as long as the page.
    }
    for (const listener of this.listeners) listener();
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };
}

export function useStored<Value>(stored: Stored<Value>): Value | undefined {
  return useSyncExternalStore(stored.subscribe, stored.get);
}
