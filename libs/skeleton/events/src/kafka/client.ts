import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { ConnectionOptions } from 'node:tls';
import kafkajs, { type Kafka, type Mechanism, type RetryOptions, type SASLOptions } from 'kafkajs';
import { messageOf, SettingsError, type Logger, type Settings } from '#skeleton/runtime';
import { registerCodecs } from './codecs.js';
import { oauthBearer } from './oauth.js';

/** kafkajs gives up soon, and we start it afresh: that way an outage shows in the log and in health. */
export const BRIEF_RETRY: RetryOptions = {
  retries: 2,
  initialRetryTime: 100,
  maxRetryTime: 1000,
  factor: 0.2,
  multiplier: 2,
};

/** Connects to nothing yet. */
export async function createKafka(clientId: string, settings: Settings, logger: Logger): Promise<Kafka> {
  registerCodecs();
  return new kafkajs.Kafka({
    clientId,
    brokers: [...(settings.KAFKA_BROKERS ?? [])],
    ssl: settings.KAFKA_TLS && (await tlsOf(settings)),
    sasl: saslOf(settings),
    connectionTimeout: 5000,
    retry: BRIEF_RETRY,
    logLevel: kafkajs.logLevel.WARN,
    // It calls each step of a recovery an error. What is left after its retries reaches us, and is logged then.
    logCreator:
      () =>
      ({ namespace, log: { message, ...facts } }) =>
        logger.debug({ kafkajs: { namespace, ...facts } }, message),
  });
}

async function tlsOf(settings: Settings): Promise<ConnectionOptions> {
  const read = async (name: `KAFKA_TLS_${'CA' | 'CERT' | 'KEY'}_FILE`): Promise<Buffer | undefined> => {
    const path = settings[name];
    try {
      return path === undefined ? undefined : await readFile(path);
    } catch (error) {
      throw new SettingsError(`${name} cannot be read: ${messageOf(error)}`);
    }
  };
  return {
    ca: await read('KAFKA_TLS_CA_FILE'),
    cert: await read('KAFKA_TLS_CERT_FILE'),
    key: await read('KAFKA_TLS_KEY_FILE'),
  };
}

function saslOf(settings: Settings): SASLOptions | Mechanism | undefined {
  const { KAFKA_SASL_MECHANISM: mechanism, KAFKA_SASL_USERNAME: username, KAFKA_SASL_PASSWORD: password } = settings;
  if (mechanism === 'oauthbearer') return oauthBearer(settings);
  return mechanism && username && password ? ({ mechanism, username, password } as SASLOptions) : undefined;
}

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// kafkajs 2.2.4 checks each connection's queue of waiting requests every millisecond, for ever, even when it is empty.
const { prototype: queue } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as {
  prototype: RequestQueue;
};
const { scheduleCheckPendingRequests } = queue;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};
