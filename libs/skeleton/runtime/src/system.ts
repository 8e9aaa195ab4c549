import { hash } from 'node:crypto';
import { destination, pino, stdTimeFunctions } from 'pino';
import { v7 } from 'uuid';
import type { Clock, Ids, Logger } from './ports.js';
import type { Settings } from './settings/index.js';

export const systemClock: Clock = { now: () => new Date() };

export const timeOrderedIds: Ids = { next: () => v7() };

export function createLogger(service: string, level: Settings['BYLAW_LOG_LEVEL']): Logger {
  return pino(
    {
      level,
      base: { service },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // A failed query carries its parameters, which are users' records. A broken connection carries its keys.
      redact: { paths: ['err.parameters', 'err.driverError', 'err.detail', 'err.where', 'err.client'], remove: true },
    },
    destination({ dest: process.stderr.fd, sync: true }),
  );
}

export function sha256(...parts: readonly (string | Uint8Array)[]): string {
  // In one call: a Hash object costs more to make and to collect than a request costs to copy.
  return hash('sha256', Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part))));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
