import fc from 'fast-check';
import { judge, Rulebook } from '#evaluator/judging';
import { emptyModel, planSources, typeFault, verdictOf } from '#language';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { everyRequest, generatedEntity } from './test/generated-rules.js';

const MODELS = Number(process.env.BYLAW_TEST_MODELS ?? 20);
const SEED = Number(process.env.BYLAW_TEST_SEED ?? 6);

/** What the evaluator itself does with a request. */
async function observe(model, { actor = { id: 'u', roles: [] }, now = '2026-01-02T00:00:00.000Z', ...request }) {
  const [{ hits, transition }, { entity, rules, facts }] = await judge(model, { request, actor, now });
  const isValid =
    entity.fields.every(({ name, valueType }) => !typeFault(facts.record[name], valueType)) &&
    entity.rules.every(({ origin, fires }) => !['required', 'options'].includes(origin) || !verdictOf(fires, facts));
  const hit = (id) => hits.find(({ rule }) => rule === id);
  return { request, isValid, transition, hits, hit, runs: (id) => rules.some((rule) => rule.id === id) };
}

/** For each code: whether an observation is in keeping with the claim. */
const CLAIMS = {
  RULE_NEVER_FIRES: ({ hit }, [id]) => !hit(id),
  RULE_FIRES_ONLY_IF_INVALID: ({ hit }, [id]) => !hit(id),
  RULE_FIRES_ONLY_IF_UNKNOWN: ({ hit }, [id]) => hit(id)?.indeterminate ?? true,
  RULE_ALWAYS_FIRES: ({ hit, runs }, [id]) => !runs(id) || Boolean(hit(id)),
  RULE_IMPLIED: ({ hit }, [id, by]) => !hit(id) || Boolean(hit(by)),
  RULE_REPEATED: ({ hit }, [id, by]) => Boolean(hit(id)) === Boolean(hit(by)),
  TRANSITION_IMPASSABLE: ({ request, transition, hits }, ids, message) => {
    const [, from = transition?.from, to] = /move (?:from (\w+) )?to (\w+)/.exec(message);
    const takesStep = request.action === 'update' && transition?.from === from && transition?.to === to;
    const isBlocked = hits.some(({ rule, outcome, shadow }) => ids.includes(rule) && outcome === 'block' && !shadow);
    return !takesStep || request.checkpoint !== 'before_commit' || isBlocked;
  },
};

test(
  'no request contradicts what the analysis says of generated rules',
  async () => {
    const seen = Object.fromEntries(Object.keys(CLAIMS).map((code) => [code, 0]));
    for (const { names, isPlain, document } of fc.sample(generatedEntity, { seed: SEED, numRuns: MODELS })) {
      const plan = planSources(emptyModel, [{ path: 'thing.json', content: JSON.stringify(document) }], {
        analyse: true,
      });
      expect(plan.diagnostics.filter(({ severity }) => severity !== 'warning')).toEqual([]);
      const program = plan.model.program('thing');
      const model = {
        book: new Rulebook(1, [program], {}),
        engine: await new BuiltinEngineFactory().create([{ program }]),
      };
      const observations = [];
      for (const request of everyRequest(names, isPlain)) observations.push(await observe(model, request));
      const written = document.governance.rules;

      const claims = plan.diagnostics.filter(({ code }) => code in CLAIMS);
      for (const { code, message, example } of claims) {
        seen[code] += 1;
        const ids = Array.from(message.matchAll(/"([^"]+)"/g), ([, id]) => id);
        const isMeant = ({ isValid }) => isValid || !/valid record/.test(message);
        const against = observations.find((one) => isMeant(one) && !CLAIMS[code](one, ids, message));
        const about = { message, fields: document.fields, rules: written.filter(({ id }) => ids.includes(id)) };
        expect(against && { ...about, request: against.request }).toBeUndefined();
        const exampleFires = !example || (await observe(model, example)).hit(ids[0]);
        expect(exampleFires ? undefined : { ...about, example }).toBeUndefined();
        const needsExample =
          isPlain && code !== 'TRANSITION_IMPASSABLE' && observations.some((one) => isMeant(one) && one.hit(ids[0]));
        expect(needsExample && !example ? about : undefined).toBeUndefined();
      }

      // Where the analysis follows every test, it must also miss nothing that brute force finds.
      for (const rule of isPlain ? written : []) {
        const judged = observations.filter(({ runs }) => runs(rule.id));
        const isConstant =
          judged.every(({ hit }) => !hit(rule.id)) || judged.every(({ hit }) => hit(rule.id)?.indeterminate === false);
        const isReported = claims.some(({ message }) => message.startsWith(`"${rule.id}"`));
        expect(isConstant && !isReported ? { fields: document.fields, rule } : undefined).toBeUndefined();
      }
    }
    expect(Object.keys(seen).filter((code) => seen[code] === 0)).toEqual([]);
  },
  MODELS * 10_000,
);
