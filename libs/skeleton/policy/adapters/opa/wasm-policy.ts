import { createRequire } from 'node:module';
import type * as OpaWasm from '@open-policy-agent/opa-wasm';
import { isJsonArray, isJsonObject } from '#language';
import { mendCalloc } from './mend-calloc.js';

// The package's ES module lacks the `loadPolicySync` that its typings promise.
const { loadPolicySync } = createRequire(import.meta.url)('@open-policy-agent/opa-wasm') as typeof OpaWasm;

const AS_JSON = 0;
const PAGE_BYTES = 2 ** 16;
const PAGES_A_MEBIBYTE = 16;
/** Past this an evaluation fails, rather than taking the process with it. */
const MAX_PAGES = 512 * PAGES_A_MEBIBYTE;
/** WASM memory never shrinks, so an instance that a large input has swollen by more than this is dropped. */
const SPARE_PAGES = 8 * PAGES_A_MEBIBYTE;

/** Node has this global; only the DOM's typings declare it. */
declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

/** What the SDK sets up: the memory, the built-in functions and an empty `data`. */
interface Loaded {
  readonly mem: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly entrypoints: Readonly<Record<string, number>>;
  readonly dataAddr: number;
  readonly dataHeapPtr: number;
  readonly wasmInstance: { readonly exports: { opa_eval(...addresses: number[]): number } };
}

/** Calls `opa_eval` of OPA's WASM ABI itself. The SDK's own call copies the input twice and makes codecs each time. */
class Instance {
  #memory: Buffer;

  constructor(private readonly loaded: Loaded) {
    this.#memory = Buffer.from(loaded.mem.buffer);
  }

  /** Growing detaches the old view, which then has no length. */
  get memory(): Buffer {
    return this.#memory.length > 0 ? this.#memory : (this.#memory = Buffer.from(this.loaded.mem.buffer));
  }

  evaluate(entrypoint: string, input: string): unknown {
    const { mem, entrypoints, dataAddr, dataHeapPtr: start, wasmInstance } = this.loaded;
    const entry = entrypoints[entrypoint];
    if (entry === undefined) throw new Error(`its module has no entry point ${entrypoint}`);
    const lacking = start + Buffer.byteLength(input) - this.memory.length;
    if (lacking > 0) mem.grow(Math.ceil(lacking / PAGE_BYTES));
    const length = this.memory.write(input, start);
    const result = wasmInstance.exports.opa_eval(0, entry, dataAddr, start, length, start + length, AS_JSON);
    const { memory } = this;
    return JSON.parse(memory.toString('utf8', result, memory.indexOf(0, result)));
  }
}

/** A compiled module, and an instance of it that is made on first use and replaced after any failure. */
export class WasmPolicy {
  #instance: Instance | undefined;

  private constructor(
    private readonly module: object,
    private readonly initialPages: number,
  ) {}

  static async load(wasm: Uint8Array): Promise<WasmPolicy> {
    // The module's constants must fit in the first memory, and are smaller than the module.
    return new WasmPolicy(await WebAssembly.compile(mendCalloc(wasm)), 4 + Math.ceil(wasm.length / PAGE_BYTES));
  }

  /** The value of an entry point for this JSON text. */
  evaluate(entrypoint: string, input: string): unknown {
    const instance = this.#instance ?? this.instantiate();
    this.#instance = undefined;
    const results = instance.evaluate(entrypoint, input);
    if (instance.memory.length <= (this.initialPages + SPARE_PAGES) * PAGE_BYTES) this.#instance = instance;
    return isJsonArray(results) && isJsonObject(results[0]) ? results[0].result : undefined;
  }

  private instantiate(): Instance {
    return new Instance(loadPolicySync(this.module, { initial: this.initialPages, maximum: MAX_PAGES }));
  }
}
