import { createRequire } from 'node:module';
import type * as OpaWasm from '@open-policy-agent/opa-wasm';
import { isJsonArray, isJsonObject } from '#language';

// The package's ES module lacks the `loadPolicySync` that its typings promise.
const { loadPolicySync } = createRequire(import.meta.url)('@open-policy-agent/opa-wasm') as typeof OpaWasm;

export const PAGE_BYTES = 2 ** 16;
const AS_JSON = 0;

/** The functions of OPA's WASM ABI that are called here. All take and give addresses in the memory. */
interface Abi {
  opa_eval(...addresses: number[]): number;
  opa_heap_ptr_get(): number;
  opa_heap_ptr_set(address: number): void;
  opa_malloc(size: number): number;
  opa_json_parse(address: number, length: number): number;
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

/** Calls OPA's WASM ABI itself. The SDK's own call copies the input twice and makes codecs each time. */
export class WasmInstance {
  readonly #loaded: Loaded;
  readonly #abi: Abi;
  #memory: Buffer;

  constructor(module: object, pages: { initial: number; maximum: number }) {
    this.#loaded = loadPolicySync(module, pages);
    this.#abi = this.#loaded.wasmInstance.exports;
    this.#memory = Buffer.from(this.#loaded.mem.buffer);
  }

  /** Growing detaches the old view, which then has no length. */
  private get memory(): Buffer {
    return this.#memory.length > 0 ? this.#memory : (this.#memory = Buffer.from(this.#loaded.mem.buffer));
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

  /** Leaves no zeros in the free memory, so that code which counts on them shows. */
  soil(): void {
    this.memory.fill(0x55, this.#loaded.dataHeapPtr);
  }

  emptyHeap(): void {
    this.#abi.opa_heap_ptr_set(this.#loaded.dataHeapPtr);
  }

  /** The value of an entry point for this JSON text. It empties the heap first, in the same call. */
  evaluate(entrypoint: string, input: string): unknown {
    const { dataAddr, dataHeapPtr: start } = this.#loaded;
    // A unit of UTF-16 is at most three bytes of UTF-8.
    if (start + 3 * input.length >= this.memory.length) {
      this.emptyHeap();
      return this.evaluateOnHeap(entrypoint, input);
    }
    const length = this.memory.write(input, start);
    return this.resultAt(
      this.#abi.opa_eval(0, this.idOf(entrypoint), dataAddr, start, length, start + length, AS_JSON),
    );
  }

  /** The same without emptying the heap, where the runtime keeps the patterns that it has compiled. */
  evaluateOnHeap(entrypoint: string, input: string): unknown {
    const abi = this.#abi;
    const length = Buffer.byteLength(input);
    const text = abi.opa_malloc(length);
    this.memory.write(input, text, length);
    const context = abi.opa_eval_ctx_new();
    abi.opa_eval_ctx_set_input(context, abi.opa_json_parse(text, length));
    abi.opa_eval_ctx_set_data(context, this.#loaded.dataAddr);
    abi.opa_eval_ctx_set_entrypoint(context, this.idOf(entrypoint));
    if (abi.eval(context) !== 0) throw new Error('its evaluation failed');
    return this.resultAt(abi.opa_json_dump(abi.opa_eval_ctx_get_result(context)));
  }

  private idOf(entrypoint: string): number {
    const id = this.#loaded.entrypoints[entrypoint];
    if (id === undefined) throw new Error(`its module has no entry point ${entrypoint}`);
    return id;
  }

  private resultAt(address: number): unknown {
    const { memory } = this;
    const results: unknown = JSON.parse(memory.toString('utf8', address, memory.indexOf(0, address)));
    return isJsonArray(results) && isJsonObject(results[0]) ? results[0].result : undefined;
  }
}
