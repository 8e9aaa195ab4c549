import { createHmac, createPrivateKey, createPublicKey, hkdfSync, sign, verify, type KeyObject } from 'node:crypto';
import { canonicalJson } from '#language';

/** What stands before the 32 bytes of an Ed25519 key in DER (RFC 8410). */
const PRIVATE_PREFIX = '302e020100300506032b657004220420';
const PUBLIC_PREFIX = '302a300506032b6570032100';

/** It is signed too, so that a statement of one kind cannot pass for one of another. */
export type Purpose = 'checkpoint' | 'export';

export type Signed = Readonly<Record<'key' | 'signature', string>>;

export class SigningKey {
  /** In hex. */
  readonly publicKey: string;
  readonly #privateKey: KeyObject;
  readonly #macKey: Buffer;

  constructor(secret: string) {
    const derive = (use: string): Buffer => Buffer.from(hkdfSync('sha256', secret, '', `bylaw audit ${use}`, 32));
    const key = Buffer.concat([Buffer.from(PRIVATE_PREFIX, 'hex'), derive('signing')]);
    this.#privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
    this.#macKey = derive('queue');
    this.publicKey = hexOf(createPublicKey(this.#privateKey));
  }

  sign<Statement extends object>(purpose: Purpose, unsigned: Statement): Statement & Signed {
    const statement = { ...unsigned, key: this.publicKey };
    const signature = sign(null, Buffer.from(signedText(purpose, statement)), this.#privateKey);
    return { ...statement, signature: signature.toString('base64') };
  }

  /** For what only holders of this key need to check. It costs a tenth of a signature. */
  mac(text: string): Buffer {
    return createHmac('sha256', this.#macKey).update(text).digest();
  }
}

export function signedText(purpose: Purpose, statement: object): string {
  return `bylaw audit ${purpose} v1\n${canonicalJson({ ...statement, signature: undefined })}`;
}

/** Whether the key that the statement names has signed it. Whether that key is to be trusted is another matter. */
export function isSigned(purpose: Purpose, statement: Signed): boolean {
  const { key, signature } = statement;
  return verify(null, Buffer.from(signedText(purpose, statement)), keyObjectOf(key), Buffer.from(signature, 'base64'));
}

/** The Ed25519 public keys that a text gives, in hex or as PEM. */
export function publicKeysIn(text: string): string[] {
  const pems = [...text.matchAll(/-----BEGIN PUBLIC KEY-----([^-]+)-----END/g)].flatMap(([, base64 = '']) => {
    const der = Buffer.from(base64, 'base64').toString('hex');
    return der.startsWith(PUBLIC_PREFIX) ? der.slice(PUBLIC_PREFIX.length) : [];
  });
  return [text.toLowerCase(), ...pems].flatMap((part) => part.match(/\b[0-9a-f]{64}\b/g) ?? []);
}

export function pemOf(publicKey: string): string {
  return keyObjectOf(publicKey).export({ format: 'pem', type: 'spki' }).toString();
}

function keyObjectOf(publicKey: string): KeyObject {
  return createPublicKey({ key: Buffer.from(PUBLIC_PREFIX + publicKey, 'hex'), format: 'der', type: 'spki' });
}

function hexOf(publicKey: KeyObject): string {
  return publicKey.export({ format: 'der', type: 'spki' }).toString('hex').slice(PUBLIC_PREFIX.length);
}
