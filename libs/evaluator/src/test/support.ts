import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { decisionRequestSchema, validate, type Principal } from '#contracts';
import { compileSources } from '#language';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { draftDecision } from '../decisions/application/judge.js';
import { answerOf } from '../decisions/domain/decision.js';
import type { LoadedModel } from '../model/application/ports.js';
import { Rulebook } from '../model/domain/rulebook.js';

export const NOW = '2026-03-01T12:00:00.000Z';
export const person = (id: string, ...roles: string[]): Principal => ({ id, roles });
export const HOST = person('host', 'bylaw:service');

export const example = (name: string) =>
  readFileSync(new URL(`../../../../examples/${name}.yaml`, import.meta.url), 'utf8');

export async function modelOf(source: string | object): Promise<LoadedModel> {
  const content = typeof source === 'string' ? source : JSON.stringify(source);
  const plan = compileSources([{ path: 'model.yaml', content }]);
  if (!plan.ok) throw new Error(JSON.stringify(plan.diagnostics.filter(({ severity }) => severity === 'error')));
  const programs = [...plan.model.concepts.keys()].flatMap((name) => plan.model.program(name) ?? []);
  const engine = await new BuiltinEngineFactory().create(programs.map((program) => ({ program })));
  return { book: new Rulebook(2, programs, plan.model.world()), engine };
}

export async function draft(model: LoadedModel, request: object, principal = HOST, now = NOW) {
  const parsed = validate(decisionRequestSchema, { action: 'create', ...request }, 'body');
  return draftDecision(model, parsed, { principal, requestId: 'r' }, { id: randomUUID(), now });
}

export const ask = async (...given: Parameters<typeof draft>) => answerOf((await draft(...given)).decision);

export const fired = async (...given: Parameters<typeof draft>) =>
  (await ask(...given)).findings.map(({ rule }) => rule);

/** A rule that blocks wherever it applies, unless `more` says otherwise. */
export const rule = (id: string, more: object = {}) => ({
  ...{ id, scope: 'action', trigger: 'before_commit', when: 'true', outcome: 'block', message: `${id} fired.` },
  ...more,
});

export const ORDER = {
  ...{ vendor_id: 'v1', total: 500, payment_terms: 'net30', quote: 'q.pdf', details: { cost_centre: 'A1' } },
  ...{ submitted_by: 'ann', bank_account: 'NL91ABNA0417164300', status: 'draft' },
};

/** An update of the purchasing example's order. */
export const change = (before: object, after: object, more: object = {}) => ({
  ...{ entity: 'purchase_order', action: 'update', recordId: 'PO-7', actor: person('ann') },
  context: { vendor: { name: 'Acme', rating: 5 } },
  previous: { ...ORDER, ...before },
  record: { ...ORDER, ...before, ...after },
  ...more,
});
