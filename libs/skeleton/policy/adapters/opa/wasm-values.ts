// Values in the memory of OPA's runtime, as its `value.h` lays them out. Writing JSON for it to parse, and parsing what
// it prints, took over a third of the time. The layout is no part of OPA's ABI, so each load checks it.
//
//            0      1       4         8         12        16
//   boolean  type   value
//   whole    type   form              64 bits
//   digits   type   form              bytes     length    is owned
//   string   type   owned   length    bytes
//   array    type           elements  length    capacity               element: index, value
//   object   type           buckets   count     size                   link: key, value, next
//   set      type           buckets   count     size                   link: value, next
import { scaleOf, type Decimal, type InputBuilder, type Json } from '#language';

const TYPE = {
  null: 1,
  boolean: 2,
  number: 3,
  string: 4,
  array: 5,
  object: 6,
  set: 7,
  constantString: 8,
  constantBoolean: 9,
};
const NUMBER = { whole: 1, digits: 2 };

const STRING = { type: TYPE.string, form: 0, lengthAt: 4 };
const DIGITS = { type: TYPE.number, form: NUMBER.digits, lengthAt: 12 };

const STRING_BYTES = 12;
const CHUNK_BYTES = 8192;
/** Up to here, a loop copies a text sooner than a call to the encoder returns. */
const SHORT_TEXT = 48;
const SHORT_SCALE = 10_000;
/** A sign, ten digits and the point. */
const SHORT_FRACTION = 12;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

export interface Heap {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(bytes: number): number;
}

/** The input takes more than the room that it was given. */
export class InputTooLarge extends Error {}

/** The keys of one kind of object, encoded once. */
interface Keys {
  readonly bytes: Uint8Array;
  readonly lengths: readonly number[];
  /** The bucket of each. */
  readonly places: readonly number[];
}

interface WrittenKeys {
  readonly keys: readonly string[];
  readonly places: readonly number[];
  /** The address of the first. The others follow it. */
  readonly first: number;
}

const encodedKeys = new WeakMap<readonly string[], Keys>();

const bucketsFor = (keys: readonly string[]): number => keys.length + 2;

function encode(keys: readonly string[]): Keys {
  const each = keys.map((key) => Buffer.from(key));
  return {
    bytes: Buffer.concat(each),
    lengths: each.map(({ length }) => length),
    places: each.map((key) => hashOf(key) % bucketsFor(keys)),
  };
}

/** FNV-1, by which the runtime finds a member's bucket. */
function hashOf(key: Uint8Array): number {
  return key.reduce((hash, byte) => Math.imul(hash, 0x01000193) ^ byte, 0x811c9dc5) >>> 0;
}

/** A value is its address. All are written into chunks of the runtime's heap, and go when that is emptied. */
export class WasmValues implements InputBuilder<number> {
  #bytes = Buffer.alloc(0);
  #view = new DataView(this.#bytes.buffer);
  #next = 0;
  #end = 0;
  #room = 0;
  /** The keys of the latest object, which the next item of its list shares. */
  #latest: WrittenKeys | undefined;

  constructor(private readonly heap: Heap) {}

  /** Starts an input of at most `room` bytes. */
  begin(room: number): void {
    this.#next = this.#end = 0;
    this.#room = room;
    this.#latest = undefined;
  }

  scalar(value: null | boolean | string | Decimal): number {
    if (typeof value === 'string') return this.text(value, STRING);
    if (value === null) return this.struct(4, TYPE.null, 0);
    if (typeof value === 'boolean') return this.struct(4, TYPE.boolean, Number(value));
    // The runtime turns a longer whole number into a decimal wrongly, so those go as digits too.
    if (typeof value === 'number' && (value | 0) === value) return this.whole(value);
    return (typeof value === 'number' && this.shortFraction(value)) || this.text(value.toString(), DIGITS);
  }

  array(items: readonly number[]): number {
    const array = this.struct(16 + 8 * items.length, TYPE.array, 0);
    this.set(array + 4, array + 16);
    this.set(array + 8, items.length);
    this.set(array + 12, items.length);
    let element = array + 16;
    for (let index = 0; index < items.length; index++, element += 8) {
      this.set(element, this.whole(index));
      this.set(element + 4, items[index] ?? 0);
    }
    return array;
  }

  object(keys: readonly string[], values: readonly (number | undefined)[]): number {
    const { places, first } = this.#latest?.keys === keys ? this.#latest : this.writeKeys(keys);
    const count = bucketsFor(keys);
    const object = this.struct(16 + 4 * count + 12 * keys.length, TYPE.object, 0);
    const buckets = object + 16;
    for (let bucket = 0; bucket < count; bucket++) this.set(buckets + 4 * bucket, 0);
    let size = 0;
    for (let index = 0; index < keys.length; index++) {
      const value = values[index];
      if (value === undefined) continue;
      const member = buckets + 4 * count + 12 * size++;
      const bucket = buckets + 4 * (places[index] ?? 0);
      this.set(member, first + STRING_BYTES * index);
      this.set(member + 4, value);
      this.set(member + 8, this.get(bucket));
      this.set(bucket, member);
    }
    this.set(object + 4, buckets);
    this.set(object + 8, count);
    this.set(object + 12, size);
    return object;
  }

  /** Sets and objects come as lists of their values. An answer holds no number. */
  read(value: number): Json {
    this.followMemory();
    switch (this.#bytes[value]) {
      case TYPE.boolean:
      case TYPE.constantBoolean:
        return this.#bytes[value + 1] !== 0;
      case TYPE.string:
      case TYPE.constantString:
        return this.#bytes.toString('utf8', this.get(value + 8), this.get(value + 8) + this.get(value + 4));
      case TYPE.array: {
        const items: Json[] = [];
        const [first, length] = [this.get(value + 4), this.get(value + 8)];
        for (let index = 0; index < length; index++) items.push(this.read(this.get(first + 8 * index + 4)));
        return items;
      }
      case TYPE.object:
        return this.readBuckets(value, 4);
      case TYPE.set:
        return this.readBuckets(value, 0);
      default:
        throw new Error('its answer is of an unknown type');
    }
  }

  /** In each link of a bucket's chain, the value is at `offset`, and the next link after it. */
  private readBuckets(table: number, offset: number): Json[] {
    const values: Json[] = [];
    for (let bucket = 0; bucket < this.get(table + 8); bucket++) {
      for (let link = this.get(this.get(table + 4) + 4 * bucket); link !== 0; link = this.get(link + offset + 4)) {
        values.push(this.read(this.get(link + offset)));
      }
    }
    return values;
  }

  private writeKeys(keys: readonly string[]): WrittenKeys {
    let encoded = encodedKeys.get(keys);
    if (!encoded) encodedKeys.set(keys, (encoded = encode(keys)));
    const { bytes, lengths, places } = encoded;
    const first = this.struct(STRING_BYTES * keys.length + bytes.length + 4, TYPE.string, 0);
    let [string, text] = [first, first + STRING_BYTES * keys.length];
    this.#bytes.set(bytes, text);
    for (const length of lengths) {
      this.set(string, TYPE.string);
      this.set(string + 4, length);
      this.set(string + 8, text);
      string += STRING_BYTES;
      text += length;
    }
    return (this.#latest = { keys, places, first });
  }

  private whole(value: number): number {
    const number = this.struct(16, TYPE.number, NUMBER.whole);
    this.set(number + 8, value);
    this.set(number + 12, value >> 31);
    return number;
  }

  /** Such as a price. Printing it as any other number would take longer than all else that is done to it. */
  private shortFraction(value: number): number | undefined {
    const scale = scaleOf(value);
    let whole = Math.abs(Math.round(value * scale));
    if (!(scale <= SHORT_SCALE && whole < 2 ** 31)) return undefined;
    const number = this.struct(20 + SHORT_FRACTION, TYPE.number, NUMBER.digits);
    const [bytes, end] = [this.#bytes, number + 20 + SHORT_FRACTION];
    let start = end;
    for (let unit = 1; whole > 0 || unit <= scale; unit *= 10, whole = (whole / 10) | 0) {
      if (unit === scale) bytes[--start] = POINT;
      bytes[--start] = ZERO + (whole % 10);
    }
    if (value < 0) bytes[--start] = MINUS;
    this.set(number + 8, start);
    this.set(number + 12, end - start);
    this.set(number + 16, 0);
    return number;
  }

  /** A string, or a number's digits. */
  private text(text: string, { type, form, lengthAt }: typeof STRING): number {
    const struct = this.struct(20 + (text.length > SHORT_TEXT ? Buffer.byteLength(text) : 3 * text.length), type, form);
    const [bytes, start] = [this.#bytes, struct + 20];
    let length = 0;
    if (text.length <= SHORT_TEXT) {
      for (let code; length < text.length && (code = text.charCodeAt(length)) < 0x80;) bytes[start + length++] = code;
    }
    if (length < text.length) length = bytes.write(text, start);
    this.#next = start + length;
    this.set(struct + 8, start);
    this.set(struct + lengthAt, length);
    this.set(struct + 16, 0);
    return struct;
  }

  private struct(size: number, type: number, form: number): number {
    if (this.#next + size > this.#end) {
      const chunk = Math.max(size, CHUNK_BYTES);
      if ((this.#room -= chunk) < 0) throw new InputTooLarge();
      this.#next = this.heap.allocate(chunk);
      this.#end = this.#next + chunk;
      this.followMemory();
    }
    const struct = this.#next;
    this.#next += size;
    this.set(struct, type | (form << 8));
    return struct;
  }

  /** Growing detaches the old views, which then have no length. */
  private followMemory(): void {
    if (this.#bytes.length > 0) return;
    this.#bytes = Buffer.from(this.heap.memory.buffer);
    this.#view = new DataView(this.heap.memory.buffer);
  }

  private get(address: number): number {
    return this.#view.getInt32(address, true);
  }

  private set(address: number, word: number): void {
    this.#view.setInt32(address, word, true);
  }
}
