import { rewriteFunctions, type Rewrite } from './wasm-binary.js';

/** A fault in the runtime that OPA links into every WASM module. Each mend is harmless where the fault is absent. */
export interface RuntimeFault {
  readonly name: string;
  /** What the runtime does, as an error says it. */
  readonly effect: string;
  /** The function at fault, and its mend. */
  readonly function: string;
  readonly mend: Rewrite;
  /** Rego that is true of `input` only without the fault. */
  readonly probe: string;
  readonly input: string;
  /** The built-in function whose code has the fault, if a module without it is spared that code. */
  readonly builtin?: string;
}

export interface RegoModule {
  readonly entrypoint: string;
  readonly rego: string;
}

const prologue =
  (...opcodes: number[]): Rewrite =>
  (instructions) =>
    Buffer.concat([Uint8Array.from(opcodes), instructions]);

/** Turns `i32.const 100; i32.lt_u` and its other spellings into a comparison with the largest number. */
const withoutLimitOf100: Rewrite = (instructions) => {
  const code = Buffer.from(instructions).toString('latin1');
  return Buffer.from(code.replace(/\x41[\xe3\xe4]\0(?=[\x49\x4b\x4d\x4f])/, '\x41\xff\x7f'), 'latin1');
};

export const RUNTIME_FAULTS: readonly RuntimeFault[] = [
  {
    // It ignores its count, so a product of more than 576 digits overruns the heap.
    name: 'calloc',
    effect: 'multiplies long numbers wrongly',
    function: 'calloc',
    // size *= count; count = 1
    mend: prologue(0x20, 0, 0x20, 1, 0x6c, 0x21, 1, 0x41, 1, 0x21, 0),
    probe: '((1 + input) * (1 - input)) + (input * input) == 1',
    input: '1e-300',
  },
  {
    // Before OPA 0.69, a whole number wraps around at 64 bits when it is compared.
    name: 'overflow',
    effect: 'compares large whole numbers wrongly',
    function: 'opa_atoi64',
    // if (length > 18) return -1, which leaves the number to the decimals
    mend: prologue(0x20, 1, 0x41, 18, 0x4a, 0x04, 0x40, 0x41, 0x7f, 0x0f, 0x0b),
    probe: 'input > 1',
    input: '18446744073709551616',
  },
  {
    // With 100 patterns in its cache it frees one, which may be the one that it then puts back.
    name: 'patterns',
    effect: 'breaks on more than 100 patterns',
    function: 'reuse(re2::RE2*)',
    mend: withoutLimitOf100,
    probe: `count([n |
	some n in numbers.range(1, input)
	some _ in [1, 2, 3]
	regex.match(format_int(n, 10), format_int(n, 10))
]) == 3 * input`,
    input: '110',
    builtin: 'regex.match',
  },
];

export function mendRuntime(wasm: Uint8Array): Uint8Array {
  return rewriteFunctions(wasm, new Map(RUNTIME_FAULTS.map((fault) => [fault.function, fault.mend])));
}

export function probeOf({ name, probe }: RuntimeFault): RegoModule {
  return { entrypoint: `bylaw_probe/${name}`, rego: `package bylaw_probe\n\nimport rego.v1\n\n${name} := ${probe}\n` };
}

/** What to compile beside these modules, so that whoever loads them can tell whether the mends took. */
export function probesFor(modules: readonly RegoModule[]): RegoModule[] {
  return RUNTIME_FAULTS.filter(({ builtin = '' }) => modules.some(({ rego }) => rego.includes(builtin))).map(probeOf);
}
