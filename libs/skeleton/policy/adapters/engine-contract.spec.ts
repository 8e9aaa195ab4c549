import type { CheckedRule, Facts, Program } from '#language';
import {
  EngineFailure,
  type CompiledProgram,
  type PolicyEngineFactory,
  type PolicyEnginePort,
} from '#skeleton/policy/ports';
import { describeWith, opaPath } from '#testing';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from './index.js';
import { MEANINGS, MEANINGS_PROGRAM } from './test/meanings.js';
import { entity, facts, rule, SCOPE } from './test/programs.js';

const order = entity('order', [
  rule('large', 'total > 100'),
  rule('named', "name matches 'x$'", { trigger: 'before_validate' }),
  rule('lines', 'sum(l in lines: l.price) > 1000', { actions: ['update'] }),
  rule('untyped', 'total > 100', {}, { ...SCOPE, fields: {} }),
  rule('order.access', "not actor has_role 'manager'", { origin: 'access', actions: ['delete'] }),
]);
const [large, named, lines, untyped] = order.rules;

const HOSTILE = [
  '"); true #',
  '\\',
  '\\"',
  '`',
  '\n}\nverdicts := {}\n#',
  '\r\nMETADATA\n# title: [',
  '${process.exit()} $"{1}"',
  '\u2028\ufeff\ufffd\u007f\u202e',
  '../../x y/😀',
  '__proto__',
  'default',
];
const hostile = HOSTILE.map((text) => {
  const quoted = JSON.stringify(text);
  const name = `\`${quoted.slice(1, -1).replaceAll('`', '\\`')}\``;
  const when = `${name} == ${quoted} and exists ${name} in xs: (${name}.${name} contains ${quoted})`;
  return entity(text, [rule(text, when, { form: text, actions: [text] }), rule(`${text}!`, 'false')]);
});

const long = entity('long', [
  rule('chain', Array.from({ length: 1500 }, (_, n) => `a == ${n}`).join(' or ')),
  rule('deep', `${'('.repeat(60)}a${' + 1)'.repeat(60)} == 1559`),
]);

const pairs = entity('pairs', [rule('twins', 'exists a in xs: (exists b in xs: (a + b < 0))')]);

const texts = entity('texts', [
  rule('cases', 'lower(a) == l and upper(a) == u'),
  rule('trims', 'forall x in xs: (trim(x.a) == x.t)'),
]);

const patterns = entity(
  'patterns',
  Array.from({ length: 130 }, (_, n) => rule(`p${n}`, `exists t in tags: (t matches '^k${n}$')`)),
);

const duplicates = entity('duplicates', [
  rule('unique', 'unique(l in lines: [l.sku, l.price])'),
  rule('count', 'forall a in lines: (count(b in lines where b.sku == a.sku) == 1)'),
  rule('exactly', 'forall a in lines: (exists_unique b in lines: (a.sku == b.sku))'),
  rule('pairs', 'forall a in lines: (forall b in lines: (a.price == b.price or a.sku != b.sku))'),
  rule('member', 'forall l in lines: (l.sku in tags)'),
]);

function engineContract(factory: PolicyEngineFactory, compile: (program: Program) => Promise<CompiledProgram>) {
  let engine: PolicyEnginePort;
  const ask = async (program: Program, rules: readonly CheckedRule[], given: Partial<Facts>) =>
    (await engine.evaluate({ program: program.name, rules, facts: facts(given) })).verdicts;

  beforeAll(async () => {
    const programs = [
      MEANINGS_PROGRAM,
      order,
      long,
      pairs,
      texts,
      patterns,
      duplicates,
      entity('empty', []),
      ...hostile,
    ];
    engine = await factory.create(await Promise.all(programs.map(compile)));
  });

  test.each(MEANINGS.map((meaning) => [meaning.title, meaning]))('%s', async (_, meaning) => {
    expect(await ask(MEANINGS_PROGRAM, [meaning.rule], meaning.facts)).toEqual([meaning.verdict]);
  });

  test('answers the rules asked, in the order asked', async () => {
    const given = { record: { total: 101, name: 'y' }, context: { total: 1 } };
    expect(await ask(order, [lines, named, untyped, large], given)).toEqual(['unknown', false, false, true]);
    expect(await ask(order, [untyped], given)).toEqual([false]);
    expect(await ask(order, [], given)).toEqual([]);
  });

  test.each(hostile.map((program) => [JSON.stringify(program.name), program]))('%s stays text', async (_, program) => {
    const context = (value: string) => ({ context: { [program.name]: value, xs: [{ [program.name]: value }] } });
    expect(await ask(program, program.rules, context(program.name))).toEqual([true, false]);
    expect(await ask(program, program.rules, context('other'))).toEqual([false, false]);
  });

  test('runs long and deep rules', async () => {
    expect(await ask(long, long.rules, { context: { a: 1499 } })).toEqual([true, true]);
  });

  test('judges inputs of a mebibyte, and a small one after them', async () => {
    const record = { name: `${'é'.repeat(2 ** 19)}x`, lines: Array.from({ length: 70_000 }, () => ({ price: 0.1 })) };
    expect(await ask(order, [named, lines], { record })).toEqual([true, true]);
    expect(await ask(order, [named, lines], { record: { name: 'y', lines: [] } })).toEqual([false, false]);
  });

  test('changes the case of every character alike, and trims the same ones', async () => {
    const codes = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code));
    const characters = codes.filter((character) => character.isWellFormed());
    const [a, l, u] = [(c) => c, (c) => c.toLowerCase(), (c) => c.toUpperCase()].map((map) =>
      characters.map(map).join(''),
    );
    const xs = characters
      .filter((c) => /[\p{Z}\p{Cc}\p{Cf}]/u.test(c))
      .map((c) => ({ a: `${c}é${c}`, t: `${c}é${c}`.trim() }));
    expect(await ask(texts, texts.rules, { context: { a, l, u, xs } })).toEqual([true, true]);
  });

  test('matches more patterns than the WASM runtime keeps, again and again', async () => {
    for (let round = 0; round < 30; round++) {
      const verdicts = await ask(patterns, patterns.rules, { record: { tags: ['a', 'b', `k${100 + round}`] } });
      expect(verdicts).toEqual(patterns.rules.map((_, n) => n === 100 + round));
    }
  });

  // Pair by pair, this many would pass the limits of both engines.
  test('hashes 10,000 lines, however a rule against duplicates is written', async () => {
    const lines = Array.from({ length: 10_000 }, (_, n) => ({ sku: `S-${n}`, price: n }));
    const judge = (all) =>
      ask(duplicates, duplicates.rules, { record: { lines: all, tags: lines.map(({ sku }) => sku) } });
    expect(await judge(lines)).toEqual([true, true, true, true, true]);
    expect(await judge([...lines, lines[3], { sku: 'S-4', price: 0 }, { sku: 'x', price: 0 }])).toEqual(
      Array(5).fill(false),
    );
  });

  test('fails on more work than it can hold, and answers the next request', async () => {
    const twins = (xs: number[]) => ask(pairs, pairs.rules, { context: { xs } });
    await expect(twins(Array(20_000).fill(1))).rejects.toThrow(EngineFailure);
    expect(await twins([-1])).toEqual([true]);
  });

  test('fails on a program or a rule that it does not have', async () => {
    await expect(ask(entity('other', []), [], {})).rejects.toThrow(EngineFailure);
    await expect(ask(order, [rule('other', 'false')], {})).rejects.toThrow(/no rule "other"/);
  });

  test.each([
    [['manager'], 'delete', 'order', true],
    [['clerk'], 'delete', 'order', false],
    [[], 'update', 'order', true],
    [[], 'read', 'order', true],
    [[], 'DELETE', 'order', false],
    [['manager'], 'delet', 'order', false],
    [['manager'], 'delete', 'constructor', false],
  ])('isAllowed(%j, %s, %s) is %s', async (roles, action, resource, allowed) => {
    expect(await engine.isAllowed({ id: 'u1', roles }, action, resource)).toBe(allowed);
  });

  test('an action with its accents in the other encoding does not get round its list', async () => {
    const actions = ['régénérer'];
    const closed = { ...entity('report', [rule('report.access', 'true', { origin: 'access', actions })]), actions };
    const small = await factory.create([await compile(closed)]);
    expect(await small.isAllowed({ id: 'u1', roles: [] }, 'régénérer'.normalize('NFD'), 'report')).toBe(false);
  });

  test('lists written rules only', async () => {
    const small = await factory.create([await compile(order)]);
    expect(await small.listPolicies()).toEqual(['large', 'named', 'lines', 'untyped']);
  });
}

describe('the built-in engine', () => engineContract(new BuiltinEngineFactory(), async (program) => ({ program })));

describeWith('opa', 'the OPA WASM engine', () => {
  let compiler: OpaCompiler;
  const compile = async (program: Program) => ({
    program,
    wasm: await (compiler ??= new OpaCompiler(opaPath())).compile(program),
  });
  engineContract(new OpaWasmEngineFactory(), compile);

  test('refuses a program without a sound module', async () => {
    const factory = new OpaWasmEngineFactory();
    await expect(factory.create([{ program: order }])).rejects.toThrow(/not been compiled/);
    await expect(factory.create([{ program: order, wasm: new Uint8Array(8) }])).rejects.toThrow(EngineFailure);
  });

  test('judges each program of a shared module by its own rules, and none that the module lacks', async () => {
    const programs = ['a', 'a b', 'A', 'import', '日本', 'absent'].map((name, limit) =>
      entity(name, [rule('same-key', `total == ${limit}`)]),
    );
    const wasm = await new OpaCompiler(opaPath()).compile(...programs.slice(0, -1));
    const engine = await new OpaWasmEngineFactory().create(programs.map((program) => ({ program, wasm })));
    const ask = ({ name, rules }, total) =>
      engine.evaluate({ program: name, rules, facts: facts({ record: { total } }) });
    await expect(ask(programs.at(-1), 0)).rejects.toThrow(/no entry point/);
    for (const [limit, program] of programs.slice(0, -1).entries()) {
      expect([await ask(program, limit), await ask(program, limit + 1)]).toEqual([
        { verdicts: [true] },
        { verdicts: [false] },
      ]);
    }
  });

  test("fails, rather than allows, on another program's module", async () => {
    const { wasm } = await compile(entity('order', []));
    const engine = await new OpaWasmEngineFactory().create([{ program: order, wasm }]);
    await expect(engine.evaluate({ program: 'order', rules: [large], facts: facts() })).rejects.toThrow(EngineFailure);
  });
});
