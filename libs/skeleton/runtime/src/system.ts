import { createHmac, hash, randomFillSync } from 'node:crypto';
import { destination, pino, stdTimeFunctions } from 'pino';
import { v7 } from 'uuid';
import type { Clock, Ids, KeyedHash, Logger } from './ports.js';
import type { Settings } from './settings/index.js';

const ID_BYTES = 16;

export const systemClock: Clock = { now: () => new Date() };

export const timeOrderedIds: Ids = { next: idMaker() };

/** As `v7()` by itself, which asks the system for entropy each time, and spends most of its time on that. */
function idMaker(): () => string {
  const entropy = Buffer.alloc(256 * ID_BYTES);
  let [used, msecs, seq] = [entropy.length, 0, 0];
  return () => {
    if (used === entropy.length) {
      randomFillSync(entropy);
      used = 0;
    }
    const random = entropy.subarray(used, (used += ID_BYTES));
    const now = Date.now();
    // The ids of one millisecond count up, as do those made while the clock is set back.
    if (now > msecs) [msecs, seq] = [now, random.readUInt32BE(0) >>> 2];
    else seq += 1;
    return v7({ msecs, seq, random });
  };
}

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

export function keyedHashOf(settings: Settings): KeyedHash {
  const key = settings.BYLAW_HASH_KEY ?? settings.BYLAW_SERVICE_SECRET ?? settings.BYLAW_JWT_SECRET;
  return {
    of: (text) => {
      if (key === undefined) throw new Error('A value with "log: never" needs BYLAW_HASH_KEY.');
      // No token starts like this, so a key that also signs tokens cannot be made to sign one.
      return createHmac('sha256', key).update('keyed hash\n').update(text).digest('hex');
    },
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
