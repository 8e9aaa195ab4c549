import { decodeSource, encodingOf } from '../reading/decode.js';
import { DataFault, type Notify } from './fault.js';

const SIGNATURES: readonly (readonly [start: readonly number[], what: string])[] = [
  [[0x50, 0x4b, 0x03, 0x04], 'a workbook or a ZIP archive. Save the sheet as CSV'],
  [[0xd0, 0xcf, 0x11, 0xe0], 'an Excel workbook. Save the sheet as CSV'],
  [[0x1f, 0x8b], 'compressed with gzip. Unpack it first'],
  [[0x50, 0x41, 0x52, 0x31, 0x15], 'in Parquet. Export it as CSV or JSON Lines'],
  [[0xff, 0xfe, 0x00, 0x00], 'in UTF-32. Save it as UTF-8'],
];
const LONGEST_SIGNATURE = 5;

type Decoding = InstanceType<typeof TextDecoder>;

const strict = (encoding: string): Decoding => new TextDecoder(encoding, { fatal: true });

/** Turns a file into text piece by piece. It tells encodings apart as the reader of model files does. */
export class Decoder {
  #decoding: Decoding | undefined;
  #held: Uint8Array = new Uint8Array();
  #line = 1;
  /** True until a name, a byte-order mark or a letter beyond ASCII has settled the encoding. */
  #isOpen = false;
  #isGuessed = false;

  constructor(
    private readonly encoding?: string,
    private readonly notify?: Notify,
  ) {}

  push(chunk: Uint8Array): string {
    const bytes = this.#held.length === 0 ? chunk : joined(this.#held, chunk);
    // A character that is cut in two would look like another encoding.
    const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
    const whole = this.#decoding || end >= LONGEST_SIGNATURE ? end : 0;
    this.#held = bytes.slice(whole);
    return whole === 0 ? '' : this.decode(bytes.subarray(0, whole), false);
  }

  end(): string {
    return this.decode(this.#held, true);
  }

  private decode(bytes: Uint8Array, isLast: boolean): string {
    const decoding = (this.#decoding ??= this.start(bytes));
    let text = attempt(decoding, bytes, isLast);
    if (text === undefined) text = this.fallBack(bytes, decoding.encoding);
    else if (this.#isOpen) this.#isOpen = text.length === bytes.length;
    else if (this.#isGuessed && (attempt(strict('utf-8'), bytes, true) ?? text).length < text.length) {
      throw new DataFault('The file mixes UTF-8 with another encoding, from about here.', this.#line, 'encoding');
    }
    const nul = text.indexOf('\0');
    if (nul >= 0) {
      throw new DataFault('The text holds a NUL character, which cannot be stored.', this.lineAt(text.slice(0, nul)));
    }
    this.#line = this.lineAt(text);
    return text;
  }

  private start(bytes: Uint8Array): Decoding {
    const [, what] = SIGNATURES.find(([start]) => start.every((byte, index) => bytes[index] === byte)) ?? [];
    if (what) throw new DataFault(`The file is ${what}.`);
    const encoding = this.encoding ?? encodingOf(bytes);
    this.#isOpen = encoding === undefined;
    try {
      return strict(encoding ?? 'utf-8');
    } catch {
      throw new DataFault(`There is no encoding "${encoding ?? ''}".`, undefined, 'encoding');
    }
  }

  private fallBack(bytes: Uint8Array, tried: string): string {
    if (!this.#isOpen) {
      const lenient = new TextDecoder(tried).decode(bytes);
      const line = this.lineAt(lenient.slice(0, Math.max(lenient.indexOf('\uFFFD'), 0)));
      throw new DataFault(`The file is ${tried.toUpperCase()}, but for a byte here.`, line, 'encoding');
    }
    const [doubt] = decodeSource({ path: '', content: bytes }).diagnostics.filter(
      ({ severity }) => severity === 'error',
    );
    if (doubt) throw new DataFault(doubt.message, this.#line + doubt.line - 1, 'encoding');
    [this.#decoding, this.#isOpen, this.#isGuessed] = [strict('windows-1252'), false, true];
    this.notify?.('The file is not UTF-8, and was read as Windows-1252.');
    return this.#decoding.decode(bytes, { stream: true });
  }

  private lineAt(before: string): number {
    let line = this.#line;
    for (let at = before.indexOf('\n'); at >= 0; at = before.indexOf('\n', at + 1)) line++;
    return line;
  }
}

/** Always as a stream: some Node releases otherwise take Windows-1252 for Latin-1. */
function attempt(decoding: Decoding, bytes: Uint8Array, isLast: boolean): string | undefined {
  try {
    return decoding.decode(bytes, { stream: true }) + (isLast ? decoding.decode() : '');
  } catch {
    return undefined;
  }
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}
