import fc from 'fast-check';
import { compileSources, loadModel, planSources, regoOf, toDocuments } from '#language';
import { example } from '../model/test/support.js';
import { AS_IN_THE_REFERENCE, BEYOND_THE_REFERENCE } from '../sea/test/policies.js';
import { DEPOT } from '../sea/test/support.js';

const seed = Number(process.env.BYLAW_TEST_SEED ?? 20_261);
const numRuns = Number(process.env.BYLAW_TEST_RUNS ?? 100);

const exported = (model) => JSON.stringify([...model.concepts.values()].flatMap(toDocuments), null, 1);
const policies = [...AS_IN_THE_REFERENCE, ...BEYOND_THE_REFERENCE].map(
  ([text], index) => `Policy p${index} as: ${text}\n`,
);
const fixed = fc.constant;

const SAMPLES = [
  ['shipment.yaml', fixed(example('shipment'))],
  ['purchasing.yaml', fixed(example('purchasing'))],
  ['depot.json', fixed(exported(compileSources([{ path: 'd.sea', content: DEPOT }]).model))],
  ['depot.sea', fixed(DEPOT)],
  [
    'policies.sea',
    fc.shuffledSubarray(policies, { maxLength: 4, minLength: 1 }).map((some) => `@namespace "depot"\n${some.join('')}`),
  ],
];

// prettier-ignore
const INSERTS = [
  '"', "'", '"""', '`', '“', '\\', '{', '}', '[', ']', '(', ')', '<', '>', ':', ',', '.', '-', '@', '#', '//', '&a', '*a', '\t',
  '\n', '\0', '\ud800', '😀', '0', '-1', '1e999', '9'.repeat(120), '__proto__', 'constructor', 'null', 'not', 'as "kg"', '""',
  'import * as x from "std"', 'export', '---',
];

/** Each edit replaces a few of the text's words and symbols: by nothing, by others of them, or by something odd. */
const edit = fc.record({
  at: fc.nat(),
  removed: fc.constantFrom(0, 0, 1, 1, 1, 2, 7, 10_000),
  inserted: fc.oneof(fixed(''), fc.constantFrom(...INSERTS), fc.nat()),
});

function mutated(text, edits) {
  const pieces = text.match(/"[^"\n]*"\s*|[\p{L}\d_]+\s*|[\s\S]/gu);
  for (const { at, removed, inserted } of edits) {
    pieces.splice(
      at % (pieces.length + 1),
      removed,
      typeof inserted === 'number' ? (pieces[inserted % pieces.length] ?? '') : inserted,
    );
  }
  return pieces.join('');
}

test.each(SAMPLES)(
  'any mutation of %s gives a model or diagnostics',
  (path, sample) => {
    const beside = path === 'policies.sea' ? [{ path: 'depot.sea', content: DEPOT }] : [];
    const outcomes = new Set();
    const answers = (text, edits, flipped) => {
      const changed = mutated(text, edits);
      const content = flipped === null ? changed : Buffer.from(changed);
      if (flipped !== null) content[flipped % content.length] = flipped % 251;
      const plan = compileSources([{ path, content }, ...beside]);
      outcomes.add(plan.ok);
      expect(plan.diagnostics.filter(({ line, column, message }) => !(line >= 1 && column >= 1 && message))).toEqual(
        [],
      );
      expect(plan.diagnostics.some(({ severity }) => severity === 'error')).toBe(!plan.ok);
      if (!plan.ok) return;
      // What is accepted survives storage, compiles, and can be exported.
      const stored = loadModel(JSON.parse(JSON.stringify(plan.upserted)));
      for (const name of plan.changedPrograms)
        expect(regoOf(stored.program(name))).toBe(regoOf(plan.model.program(name)));
      expect(planSources(stored, [{ path: 'export.json', content: exported(stored) }]).upserted).toEqual([]);
    };
    const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
    fc.assert(fc.property(sample, edits, fc.oneof({ arbitrary: fixed(null), weight: 5 }, fc.nat()), answers), {
      seed,
      numRuns,
      unbiased: true,
    });
    expect(outcomes).toEqual(new Set([true, false]));
  },
  600_000,
);
