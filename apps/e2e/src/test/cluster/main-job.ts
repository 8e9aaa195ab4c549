import { exampleFile, person, type ApiClient, type CallOptions } from '#testing';
import { orderUpdate } from '../orders.js';

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;
const INSTANT = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;

const shipment = (record: object, more: object = {}) => ({
  entity: 'shipment',
  action: 'create',
  record: { customer_id: 'c1', status: 'draft', ...record },
  context: { customer: { name: 'Acme', credit_status: 'ok' } },
  ...more,
});

/** Does the main job on an empty Bylaw, never waiting between steps. Gives each answer, less its ids and times. */
export async function mainJob(api: ApiClient) {
  const answers: { request: string; status: number; type: string | null; body: string }[] = [];
  async function ask(request: string, body?: unknown, options?: CallOptions) {
    const [method, path] = request.split(' ');
    const { status, headers, text, json } = await api.call(method, path, body, options);
    const plain = (given: string) => given.replace(UUID, '<id>').replace(INSTANT, '<time>');
    answers.push({ request: plain(request), status, type: headers.get('content-type'), body: plain(text) });
    return json;
  }
  const publish = (name: string) => ask('POST /api/v1/changes', exampleFile(name), { type: 'application/yaml' });
  const decide = (body: object, options?: CallOptions) => ask('POST /api/v1/decisions', body, options);

  await ask('GET /dsl/version');
  await publish('shipment.yaml');
  await decide(shipment({ cargo_type: 'general' }));
  await decide(shipment({ cargo_type: 'DG' }, { context: { customer: { credit_status: 'hold' } } }));
  await decide(shipment({}, { context: {} }));
  await decide(shipment({}, { checkpoint: 'after_commit' }));
  const override = { rules: ['shipment-dg-doc-required'], reason: 'Paper copy seen' };
  for (const role of ['clerk', 'supervisor']) {
    await decide(shipment({ cargo_type: 'DG' }, { actor: person('u1', role), override }));
  }
  for (const cargo of ['general', 'general', 'DG']) await decide(shipment({ cargo_type: cargo }), { key: 'once' });
  await decide(shipment({}), { key: null });
  await decide(shipment({}), { as: null });
  await decide(shipment({ note: 'x'.repeat(2 ** 20) }));
  await decide({ entity: 'shipmnet', action: 'create', record: {} });
  await ask('POST /api/v1/changes', { entity: 'x', fields: {} }, { as: person('u1') });
  await ask('POST /api/v1/changes', { entity: 'x', fields: { a: 'txet' } });

  await publish('purchasing.yaml');
  const large = orderUpdate('PO-1', { total: 25_000 }, { status: 'submitted' });
  const { approvalId } = (await decide(large)).data.attributes;
  for (const id of ['m1', 'm2']) {
    await ask(`POST /api/v1/approvals/${approvalId}/votes`, { vote: 'approve' }, { as: person(id, 'manager') });
  }
  await decide({ ...large, approvalId });

  // The version contract, twice for each evaluator, at once after each change.
  for (const minimum of [10, 3]) {
    const attributes = { expression: `total >= ${minimum}`, message: 'Too small' };
    if (minimum === 10) await ask('POST /dsl/define', { concept: { name: 'größe', type: 'Policy', attributes } });
    else await ask('POST /api/v1/changes', { policy: 'größe', ...attributes });
    const current = await api.version();
    for (const pin of [current - 1, undefined, current, current + 1].flatMap((version) => [version, version])) {
      const search = pin === undefined ? '' : `?version=${pin}`;
      await ask(`POST /policy/evaluate${search}`, { policyId: 'größe', data: { total: 5 } });
    }
    await ask(`GET /dsl/concepts?version=${current - 1}`);
    await ask(`POST /api/v1/changes?version=${current - 1}`, { entity: 'late', fields: {} });
  }

  await ask('GET /api/v1/policies/gr%C3%B6%C3%9Fe');
  await ask('GET /api/v1/concepts?filter[type]=Entity&sort=-name&limit=1&page=2');
  await ask('GET /api/v1/decisions?filter[overridden]=true');
  await ask('GET /api/v1/decisions/export?format=csv');
  await ask('GET /api/v1/events?filter[type]=governance.semantic-model.updated');
  await ask('GET /api/v1/analytics/noisy-rules');
  await ask('DELETE /api/v1/decisions');
  await ask('GET /openapi.json');
  return answers;
}
