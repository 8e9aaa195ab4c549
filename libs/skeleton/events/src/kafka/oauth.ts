import { readFile } from 'node:fs/promises';
import type { Mechanism } from 'kafkajs';
import { z } from 'zod';
import { messageOf, type Settings } from '#skeleton/runtime';

const REQUEST_TIMEOUT_MS = 5000;
/** A token is used for this share of its life, as the Java client does. */
const USABLE_SHARE = 0.8;
const ASSUMED_LIFE_SECONDS = 60;

const grantSchema = z.object({ access_token: z.string().min(1), expires_in: z.coerce.number().optional() });
const refusalSchema = z.object({ error: z.string(), error_description: z.string().optional() });

type TokenSource = () => Promise<string>;

/** SASL OAUTHBEARER (RFC 7628). kafkajs's own does not read the broker's answer, and takes a refusal for success. */
export function oauthBearer(settings: Settings): Mechanism {
  const { KAFKA_OAUTH_TOKEN_FILE: file, KAFKA_OAUTH_EXTENSIONS: extensions = [] } = settings;
  const token = file === undefined ? cached(() => requestToken(settings)) : () => readToken(file);
  return {
    mechanism: 'oauthbearer',
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const message = ['n,,', `auth=Bearer ${await token()}`, ...extensions, '', ''].join('\x01');
        const refusal = await saslAuthenticate({
          request: { encode: () => sized(Buffer.from(message)) },
          response: { decode: (bytes) => bytes.subarray(4), parse: (bytes) => bytes.toString() },
        });
        if (refusal) throw new Error(`SASL OAUTHBEARER authentication failed: ${refusal}`);
      },
    }),
  };
}

/** Read each time, since whatever writes the file also renews it. */
async function readToken(file: string): Promise<string> {
  try {
    return (await readFile(file, 'utf8')).trim();
  } catch (cause) {
    throw new Error(`KAFKA_OAUTH_TOKEN_FILE cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** Connections that sign in together share one request. A failed one is not kept. */
function cached(request: () => Promise<z.output<typeof grantSchema>>): TokenSource {
  let token: Promise<string> | undefined;
  let renewAt = 0;
  const renew = async (): Promise<string> => {
    renewAt = Infinity;
    try {
      const { access_token, expires_in = ASSUMED_LIFE_SECONDS } = await request();
      renewAt = Date.now() + expires_in * 1000 * USABLE_SHARE;
      return access_token;
    } catch (error) {
      renewAt = 0;
      throw error;
    }
  };
  return () => (token && Date.now() < renewAt ? token : (token = renew()));
}

/** The client credentials grant of RFC 6749. */
async function requestToken(settings: Settings): Promise<z.output<typeof grantSchema>> {
  const { KAFKA_OAUTH_TOKEN_URL: url = '', KAFKA_OAUTH_SCOPE: scope } = settings;
  const credentials = [settings.KAFKA_SASL_USERNAME, settings.KAFKA_SASL_PASSWORD];
  const basic = btoa(credentials.map((part = '') => encodeURIComponent(part)).join(':'));
  const response = await fetch(url, {
    method: 'POST',
    headers: { authorization: `Basic ${basic}`, accept: 'application/json' },
    body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }) }),
    redirect: 'error',
    signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
  }).catch((cause: unknown) => {
    const reason = messageOf(cause instanceof Error ? (cause.cause ?? cause) : cause);
    throw new Error(`KAFKA_OAUTH_TOKEN_URL does not answer: ${reason}`, { cause });
  });
  const body: unknown = await response.json().catch(() => undefined);
  const grant = grantSchema.safeParse(body);
  if (response.ok && grant.success) return grant.data;
  const reasons = Object.values(refusalSchema.safeParse(body).data ?? {});
  throw new Error([`KAFKA_OAUTH_TOKEN_URL answered ${response.status} and no token`, ...reasons].join(': '));
}

function sized(bytes: Buffer): Buffer {
  const size = Buffer.alloc(4);
  size.writeUInt32BE(bytes.length);
  return Buffer.concat([size, bytes]);
}
