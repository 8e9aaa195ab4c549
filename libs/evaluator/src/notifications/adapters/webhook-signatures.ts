import { createHmac } from 'node:crypto';

const STANDARD_SECRET = /^whsec_([A-Za-z\d+/]+={0,2})$/;

/**
 * The entries of `webhook-signature`. The first is keyed with the secret's text. A `whsec_` secret gives a second,
 * keyed with the bytes that it encodes, which is what the libraries of Standard Webhooks verify.
 */
export function signaturesOf(secret: string, id: string, timestamp: string, body: string): [string, ...string[]] {
  const sign = (key: string | Buffer): string =>
    `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  const encoded = STANDARD_SECRET.exec(secret.trim())?.[1];
  return encoded === undefined ? [sign(secret)] : [sign(secret), sign(Buffer.from(encoded, 'base64'))];
}
