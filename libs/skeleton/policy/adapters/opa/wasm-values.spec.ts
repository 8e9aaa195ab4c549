import fc from 'fast-check';
import { describeWith, opaPath } from '#testing';
import { OpaCompiler, OpaWasmEngineFactory } from '../index.js';
import { entity, facts, rule } from '../test/programs.js';

// Each is the last or the first of a way to write numbers.
const NUMBERS = [
  ...['0', '2147483647', '2147483648', '-2147483648', '-2147483649', '9007199254740991', '1e21'],
  ...['0.1', '-0.5', '0.0001', '0.00001', '10.01', '214748.3647', '214748.3648', '-214748364.7', '214748364.8'],
];
const TEXTS = ['', 'a'.repeat(48), 'a'.repeat(49), `${'a'.repeat(47)}é`, '数'.repeat(48), '😀'.repeat(3000)];

const program = entity('order', [
  ...NUMBERS.map((digits) => rule(digits, `total == ${digits} and total * 3 == ${digits} * 3`)),
  ...TEXTS.map((text, index) => rule(`text ${index}`, `name == '${text}'`)),
  rule('cents', 'total * 10000 == quantity'),
  rule('lines', 'sum(l in lines: l.price) == total and count(lines) == quantity'),
]);

describeWith('opa', "values in OPA's memory", () => {
  let wasm: Uint8Array;
  let fired: (record: object) => Promise<string[]>;
  beforeAll(async () => {
    wasm = await new OpaCompiler(opaPath()).compile(program);
    const engine = await new OpaWasmEngineFactory().create([{ program, wasm }]);
    fired = async (record) => {
      const { verdicts } = await engine.evaluate({ program: 'order', rules: program.rules, facts: facts({ record }) });
      return program.rules.filter((_, index) => verdicts[index] === true).map(({ key }) => key);
    };
  });

  test.each(NUMBERS)('%s equals itself, and no other number', async (digits) => {
    expect(await fired({ total: Number(digits) })).toEqual([digits]);
  });

  test('a text equals itself, and no other', async () => {
    for (const [index, name] of TEXTS.entries()) expect(await fired({ name })).toEqual([`text ${index}`]);
  });

  test('a short fraction keeps its digits', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: -(2 ** 33), max: 2 ** 33 }), async (quantity) => {
        expect(await fired({ total: quantity / 10_000, quantity })).toContain('cents');
      }),
      { numRuns: 500, seed: 1 },
    ));

  test('a list keeps its items, also where it outgrows the small heap', async () => {
    for (const quantity of [1, 500, 20_000, 3]) {
      const lines = Array.from({ length: quantity }, () => ({ price: 0.25 }));
      expect(await fired({ lines, quantity, total: quantity / 4 })).toContain('lines');
    }
  });

  test('a runtime that hashes keys in another way is refused', async () => {
    // The constant from which the hash starts, as an instruction has it.
    const [ours, other] = ['\x41\xc5\xbb\xf2\x88\x78', '\x41\xc4\xbb\xf2\x88\x78'];
    const changed = Buffer.from(Buffer.from(wasm).toString('latin1').replaceAll(ours, other), 'latin1');
    const loading = new OpaWasmEngineFactory().create([{ program, wasm: changed }]);
    await expect(loading).rejects.toThrow(/lays out its values in an unknown way.*bylaw setup opa/);
  });
});
