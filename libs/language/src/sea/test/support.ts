import { readFileSync } from 'node:fs';
import { emptyModel, planSources, verdictOf } from '#language';
import { accepted, brief, marked } from '../../model/test/support.js';

export const DEPOT = readFileSync(new URL('depot.sea', import.meta.url), 'utf8');

/** One text, or texts by their paths. */
export function planSea(files, model = emptyModel) {
  const named = typeof files === 'string' ? { 'm.sea': files } : files;
  return planSources(
    model,
    Object.entries(named).map(([path, content]) => ({ path, content })),
  );
}

export const publishSea = (files, model) => accepted(planSea(files, model));

/** `»` marks the place of each error. */
export function expectErrors(source, codes, model = emptyModel, others = {}) {
  const { text, places } = marked(source);
  const result = planSea({ 'm.sea': text, ...others }, model);
  expect(brief(result)).toEqual(codes.split(' ').map((code, index) => `${code} ${places[index]}`));
  return result.diagnostics.filter(({ severity }) => severity === 'error');
}

const FACTS = {
  record: {},
  context: {},
  actor: { id: 'ann', roles: ['Buyer'] },
  action: 'create',
  now: '2026-03-02T00:00:00Z',
};

export function holds(model, policy, data = {}) {
  const verdict = verdictOf(model.program(policy).rules[0].fires, { ...FACTS, context: { ...model.world(), ...data } });
  return verdict === 'unknown' ? verdict : !verdict;
}

export function findings(model, entity, record) {
  const fired = model
    .program(entity)
    .rules.filter((rule) => rule.onUnknown === 'fire' && verdictOf(rule.fires, { ...FACTS, record }));
  return fired.map(({ id }) => id);
}
