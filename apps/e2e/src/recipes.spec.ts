import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { describeWith, person, startBylaw, WORKSPACE } from '#testing';

const NOTIFICATIONS = '/events?filter[type]=governance.notification.raised&limit=1000';

const recipes = readFileSync(join(WORKSPACE, 'docs/recipes.md'), 'utf8')
  .split(/^### /m)
  .slice(1)
  .map((section) => {
    const [model, cases] = [...section.matchAll(/^```yaml.*\n([^]*?)^```/gm)].map(([, text]) => text);
    return { title: section.split('\n', 1)[0], model, cases: parse(cases) };
  });

const suite = (engine) => () => {
  let bylaw;
  beforeAll(async () => {
    bylaw = await startBylaw({ BYLAW_ENGINE: engine });
    await bylaw.publish(recipes.map(({ model }) => model).join('---\n'));
  });

  it.each(recipes)('$title', async ({ model, cases }) => {
    expect(cases).not.toHaveLength(0);
    for (const { relates, ask, gives, logs, raises, votes = {}, ...misspelt } of cases) {
      expect(misspelt).toEqual({});
      if (relates) await bylaw.resource('POST', '/relationships', relates);
      const usual = {
        entity: parseAllDocuments(model)[0].get('entity'),
        action: ask.previous ? 'update' : 'create',
        actor: { id: 'ana' },
      };
      const decision = await bylaw.decide({ ...usual, ...ask });
      const expected = JSON.parse(JSON.stringify(gives).replaceAll('<today>', decision.now.slice(0, 10)));
      expect({ ...decision, rules: decision.findings.map(({ rule }) => rule) }).toMatchObject({ ...expected, engine });
      if (logs) expect(await bylaw.resource('GET', `/decisions/${decision.id}`)).toMatchObject(logs);
      for (const [voter, status] of Object.entries(votes)) {
        const [id, ...roles] = voter.match(/\w+/g);
        const path = `/api/v1/approvals/${decision.approvalId}/votes`;
        expect(await bylaw.call('POST', path, { vote: 'approve' }, { as: person(id, ...roles) })).toMatchObject({
          status,
        });
      }
      if (raises) {
        const notifications = (await bylaw.resource('GET', NOTIFICATIONS)).map(({ data }) => data);
        expect(notifications.filter(({ decisionId }) => decisionId === decision.id)).toMatchObject(raises);
      }
    }
  });
};

describe('the recipes, on the built-in engine', suite('builtin'));
describeWith('opa', 'the recipes, on OPA WASM', suite('opa-wasm'));
