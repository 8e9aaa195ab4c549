import { describeWith, oldestOpaPath, opaPath } from '#testing';
import { OpaCompiler, OpaWasmEngineFactory } from '../index.js';
import { entity, rule } from '../test/programs.js';
import { mendRuntime } from './runtime-faults.js';
import { WasmPolicy } from './wasm-policy.js';

const program = entity('order', [rule('named', "name matches 'x$'")]);

const faultsOf = async (wasm: Uint8Array) => (await WasmPolicy.unmended(wasm)).faults().map(({ name }) => name);

describeWith('opa', 'the pinned OPA', () => {
  let wasm: Uint8Array;
  beforeAll(async () => void (wasm = await new OpaCompiler(opaPath()).compile(program)));

  test('has faults that the probes show, until they are mended', async () => {
    expect(await faultsOf(wasm)).toEqual(['calloc', 'patterns']);
    expect(await faultsOf(mendRuntime(wasm))).toEqual([]);
  });

  test('gives a module that is refused where a mend finds nothing to mend', async () => {
    const renamed = Buffer.from(Buffer.from(wasm).toString('latin1').replaceAll('\x06calloc', '\x06kalloc'), 'latin1');
    const loading = new OpaWasmEngineFactory().create([{ program, wasm: renamed }]);
    await expect(loading).rejects.toThrow(/multiplies long numbers wrongly.*bylaw setup opa/);
  });
});

describeWith('oldestOpa', 'the oldest supported OPA', () => {
  test('has faults that the probes show, until they are mended', async () => {
    const wasm = await new OpaCompiler(oldestOpaPath()).compile(program);
    expect(await faultsOf(wasm)).toEqual(expect.arrayContaining(['calloc', 'overflow']));
    expect(await faultsOf(mendRuntime(wasm))).toEqual([]);
  });
});
