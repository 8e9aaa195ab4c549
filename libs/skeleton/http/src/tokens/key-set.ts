import { readFile } from 'node:fs/promises';
import { createLocalJWKSet, errors, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import { Refusal } from '#contracts';
import type { Clock, Logger } from '#skeleton/runtime';

const REFRESH_AFTER_MS = 600_000;
/** Between two attempts, so that tokens with unknown keys cannot make Bylaw flood the provider. */
const COOLDOWN_MS = 5000;
const TIMEOUT_MS = 3000;

export interface KeySetOptions {
  /** How long past their refresh the last good keys serve, while no newer can be had. */
  readonly graceSeconds: number;
  readonly clock: Clock;
  readonly logger?: Logger | undefined;
}

/** An issuer's public keys. jose's own remote set is not used, since it drops them when a refresh fails. */
export class KeySet {
  private loaded: { readonly find: JWTVerifyGetKey; readonly at: number } | undefined;
  private lastAttempt: { readonly at: number; readonly failure?: unknown } = { at: -Infinity };
  private loading: Promise<void> | undefined;

  constructor(
    private readonly url: URL,
    private readonly options: KeySetOptions,
  ) {}

  readonly keyFor: JWTVerifyGetKey = async (header, token) => {
    if (this.ageMs() >= REFRESH_AFTER_MS) {
      const refreshing = this.refresh();
      // A provider that is known to be down is not waited for again.
      if (!this.isFailing() || !this.isUsable()) await refreshing;
    }
    try {
      return await this.usableKeys()(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
    }
    await this.refresh();
    // The key may be a new one, so the token is not at fault.
    if (this.isFailing()) throw this.outage();
    return this.usableKeys()(header, token);
  };

  private usableKeys(): JWTVerifyGetKey {
    if (this.loaded && this.isUsable()) return this.loaded.find;
    throw this.outage();
  }

  private async refresh(): Promise<void> {
    if (this.now() - this.lastAttempt.at < COOLDOWN_MS) return;
    await (this.loading ??= this.load().finally(() => (this.loading = undefined)));
  }

  private async load(): Promise<void> {
    try {
      // jose checks the shape.
      const find = createLocalJWKSet(JSON.parse(await read(this.url)) as JSONWebKeySet);
      this.loaded = { find, at: this.now() };
      this.lastAttempt = { at: this.now() };
    } catch (failure) {
      const facts = { keySet: this.url.host + this.url.pathname, usesLastGoodKeys: this.isUsable(), err: failure };
      if (!this.isFailing()) this.options.logger?.warn(facts, "The identity provider's keys cannot be fetched");
      this.lastAttempt = { at: this.now(), failure };
    }
  }

  private outage(): Refusal {
    const details = { cause: this.lastAttempt.failure, retryAfter: COOLDOWN_MS / 1000 };
    return new Refusal('UNAVAILABLE', "The identity provider's keys cannot be fetched.", details);
  }

  private isFailing(): boolean {
    return this.lastAttempt.failure !== undefined;
  }

  private isUsable(): boolean {
    return this.ageMs() < REFRESH_AFTER_MS + this.options.graceSeconds * 1000;
  }

  private ageMs(): number {
    return this.now() - (this.loaded?.at ?? -Infinity);
  }

  private now(): number {
    return this.options.clock.now().getTime();
  }
}

async function read(url: URL): Promise<string> {
  if (url.protocol === 'file:') return readFile(url, 'utf8');
  const response = await fetch(url, {
    headers: { accept: 'application/json, application/jwk-set+json' },
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const body = await response.text();
  if (response.status !== 200) throw new Error(`The key set's URL answered ${response.status}.`);
  return body;
}
