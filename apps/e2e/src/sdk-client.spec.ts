import { BylawClient, routes } from '#client';
import { exampleFile, person, startBylaw } from '#testing';

const ORDER = { vendor_id: 1, total: 20_000n, submitted_by: 'ana', quote: 'q.pdf', details: { cost_centre: 'c' } };
const CREATE = { entity: 'purchase_order', action: 'create', record: ORDER };
let bylaw, admin;

const clientOf = (who, options = {}) => new BylawClient({ url: bylaw.url, token: bylaw.token(who), ...options });

beforeAll(async () => {
  bylaw = await startBylaw();
  admin = clientOf(person('root', 'bylaw:admin'));
  await admin.publish(exampleFile('purchasing.yaml'));
});

it('takes a change through its approval', async () => {
  const ana = clientOf(person('ana'));
  const submit = { ...CREATE, action: 'update', previous: ORDER, record: { ...ORDER, status: 'submitted' } };
  const { message, decision } = await ana.enforce(submit).catch((error) => error);
  expect(message).toContain('needs approval:\n- Orders above 10,000 need two managers.');
  for (const name of ['max', 'mia']) {
    const manager = clientOf(person(name, 'manager'));
    const { items } = await manager.listApprovals({ 'filter[canVote]': true });
    await manager.vote(items[0].id, { vote: 'approve' });
  }
  await ana.enforce({ ...submit, approvalId: decision.approvalId });
  expect(await ana.getApproval(decision.approvalId)).toMatchObject({ status: 'used' });
});

it('shows the first lines that are at fault in its error', async () => {
  await admin.publish(`
    entity: invoice
    fields: { lines: { type: list, of: { price: decimal } } }
    governance:
      rules: [{ id: priced, scope: form, trigger: validate, require: 'forall l in lines: (l.price > 0)', outcome: block, message: Unpriced. }]`);
  const lines = Array.from({ length: 13 }, (_, index) => ({ price: 1 - index }));
  const { message } = await admin
    .enforce({ entity: 'invoice', action: 'create', record: { lines } })
    .catch((error) => error);
  const shown = message.split('\n').slice(2);
  expect([shown[0], shown.at(-1), shown.length]).toEqual(['  - lines[1]: lines[1].price is 0', '  - and 2 more', 11]);
});

it('answers a batch in order, and a bad item is not allowed', async () => {
  expect(await admin.decideBatch([CREATE, { ...CREATE, entity: 'nothing' }, { ...CREATE, record: {} }])).toMatchObject([
    { allowed: true },
    { allowed: false, status: 400, error: { code: 'VALIDATION_ERROR' } },
    { allowed: false, outcome: 'block' },
  ]);
});

it('evaluates one rule, and reconciles', async () => {
  expect(await admin.evaluatePolicy('po-large-order', { total: 20_000 })).toMatchObject({ valid: false });
  const stale = { recordId: 1, record: ORDER, context: { vendor: { name: 'Acme' } }, sourceChangedAt: new Date(0) };
  expect((await admin.reconcile('purchase_order', [stale])).records[0].patches).toMatchObject({
    vendor_name_cached: 'Acme',
  });
});

it("repeats an operation under the caller's key, and downloads its one log entry", async () => {
  const ask = () => admin.decide({ ...CREATE, recordId: 'once' }, { idempotencyKey: 'k1' });
  const [first, second] = [await ask(), await ask()];
  const log = await admin.call(routes.exportDecisions, { query: { 'filter[recordId]': 'once' } });
  expect([second.id, JSON.parse(await log.text()).id]).toEqual([first.id, first.id]);
});

it('gives the diagnostics of a refused change, and holds to a pinned version', async () => {
  await expect(admin.publish('entity: a\nfields: {b: txet}')).rejects.toMatchObject({
    status: 400,
    details: [{ line: 2 }],
  });
  const pinned = clientOf(person('ana'), { version: await bylaw.version() });
  await admin.publish('entity: a', { dryRun: true });
  expect((await pinned.decide(CREATE)).allowed).toBe(true);
  await admin.publish('entity: a');
  await expect(pinned.decide(CREATE)).rejects.toMatchObject({ status: 409, code: 'CONFLICT' });
});
