import { createRequire } from 'node:module';
import { isDeepStrictEqual } from 'node:util';
import type * as OpaWasm from '@open-policy-agent/opa-wasm';
import { AS_JSON, type Input, type Json } from '#language';
import { WasmValues } from './wasm-values.js';

// The package's ES module lacks the `loadPolicySync` that its typings promise.
const { loadPolicySync } = createRequire(import.meta.url)('@open-policy-agent/opa-wasm') as typeof OpaWasm;

export const PAGE_BYTES = 2 ** 16;

/** The functions of OPA's WASM ABI that are called here. All take and give addresses in the memory. */
interface Abi {
  opa_heap_ptr_get(): number;
  opa_heap_ptr_set(address: number): void;
  opa_malloc(size: number): number;
  opa_value_parse(address: number, length: number): number;
  opa_json_dump(value: number): number;
  opa_eval_ctx_new(): number;
  opa_eval_ctx_set_input(context: number, value: number): void;
  opa_eval_ctx_set_data(context: number, value: number): void;
  opa_eval_ctx_set_entrypoint(context: number, entrypoint: number): void;
  opa_eval_ctx_get_result(context: number): number;
  eval(context: number): number;
}

/** What the SDK sets up: the memory, the built-in functions and an empty `data`. */
interface Loaded {
  readonly mem: { readonly buffer: ArrayBuffer };
  readonly entrypoints: Readonly<Record<string, number>>;
  readonly dataAddr: number;
  readonly dataHeapPtr: number;
  readonly wasmInstance: { readonly exports: Abi };
  setData(json: ArrayBuffer): void;
}

/** The runtime aborts with this text. */
export const isOutOfMemory = (cause: unknown): boolean => cause === 'opa_malloc: failed';

/** Has every kind of value, and more keys than would share a bucket by chance. */
const SAMPLE_KEYS = ['a', 'größe', '', 'items(lines)', '数量', 'z'];
const SAMPLE: Input = (builder) => {
  const scalars = [null, true, false, -7, 2.5, 1e21, '', 'naïve'].map((value) => builder.scalar(value));
  return builder.object(SAMPLE_KEYS, [builder.array(scalars), undefined, ...scalars.slice(1, 5)]);
};
const SAMPLE_ANSWER = '{{"result": [true, [false, "größe"]]}}';

/** Calls OPA's WASM ABI itself, since the SDK's own call passes every value as JSON. */
export class WasmInstance {
  readonly #loaded: Loaded;
  readonly #abi: Abi;
  readonly #values: WasmValues;

  constructor(module: object, pages: { initial: number; maximum: number }) {
    this.#loaded = loadPolicySync(module, pages);
    this.#abi = this.#loaded.wasmInstance.exports;
    this.#values = new WasmValues({ memory: this.#loaded.mem, allocate: (bytes) => this.#abi.opa_malloc(bytes) });
  }

  /** The bytes that have been taken since the heap was last emptied. */
  get heapSize(): number {
    return this.#abi.opa_heap_ptr_get() - this.#loaded.dataHeapPtr;
  }

  setData(json: ArrayBuffer): void {
    this.#loaded.setData(json);
  }

  has(entrypoint: string): boolean {
    return this.#loaded.entrypoints[entrypoint] !== undefined;
  }

  /** Empties the heap and leaves no zeros in it, so that code which counts on them shows. */
  soil(): void {
    this.emptyHeap();
    Buffer.from(this.#loaded.mem.buffer).fill(0x55, this.#loaded.dataHeapPtr);
  }

  /** The runtime then forgets the patterns that it has compiled. */
  emptyHeap(): void {
    this.#abi.opa_heap_ptr_set(this.#loaded.dataHeapPtr);
  }

  /** The value of an entry point. An input of more than `room` bytes is `InputTooLarge`. */
  evaluate(entrypoint: string, input: Input, room = Infinity): Json | undefined {
    const abi = this.#abi;
    const id = this.#loaded.entrypoints[entrypoint];
    if (id === undefined) throw new Error(`its module has no entry point ${entrypoint}`);
    const context = abi.opa_eval_ctx_new();
    abi.opa_eval_ctx_set_input(context, this.write(input, room));
    abi.opa_eval_ctx_set_data(context, this.#loaded.dataAddr);
    abi.opa_eval_ctx_set_entrypoint(context, id);
    if (abi.eval(context) !== 0) throw new Error('its evaluation failed');
    return this.resultIn(abi.opa_eval_ctx_get_result(context));
  }

  /** Whether the runtime prints what we wrote, and we read what it parsed. */
  sharesValues(): boolean {
    const memory = (): Buffer => Buffer.from(this.#loaded.mem.buffer);
    const printedAt = this.#abi.opa_json_dump(this.write(SAMPLE, Infinity));
    const printed: unknown = JSON.parse(memory().toString('utf8', printedAt, memory().indexOf(0, printedAt)));
    const textAt = this.#abi.opa_malloc(Buffer.byteLength(SAMPLE_ANSWER));
    const read = this.resultIn(this.#abi.opa_value_parse(textAt, memory().write(SAMPLE_ANSWER, textAt)));
    return isDeepStrictEqual([printed, read], [JSON.parse(SAMPLE(AS_JSON)), [true, [false, 'größe']]]);
  }

  private write(input: Input, room: number): number {
    this.#values.begin(room);
    return input(this.#values);
  }

  /** The results are a set of one object, whose only member is the value. Without a value, the set is empty. */
  private resultIn(results: number): Json | undefined {
    return (this.#values.read(results) as readonly (readonly Json[])[])[0]?.[0];
  }
}
