import fc from 'fast-check';
import { BylawClient, BylawError } from '#client';
import { exampleFile, person, startBylaw, until } from '#testing';
import { LocalBylaw } from './index.js';

const MODEL = exampleFile('purchasing.yaml');
const CREATE = { entity: 'purchase_order', action: 'create', checkpoint: 'before_validate', record: {} };
let bylaw, server;

beforeAll(async () => {
  bylaw = await startBylaw();
  server = new BylawClient({ url: bylaw.url, token: bylaw.token() });
  await server.publish(MODEL);
});

it("gives the server's answers and refusals, from files and from a snapshot", async () => {
  const some = fc.constantFrom;
  const record = fc.record(
    {
      vendor_id: some(1, null),
      total: some(5, '10000.01', 20_000n, 'much', null),
      lines: some([], [{ quantity: 2, price: '0.1' }], [{ quantity: 'two' }], 7),
      payment_terms: some('prepaid', 'net30', 'never'),
      bank_account: some('NO9386011117947', 'DE89370400440532013000'),
      details: some({}, { cost_centre: 'c' }),
      submitted_by: some('ana', 'max'),
      invoice_ref: some('', new Date(0)),
      status: some('draft', 'submitted', 'approved'),
    },
    { requiredKeys: [] },
  );
  const question = fc.record({
    entity: fc.constant('purchase_order'),
    checkpoint: some('before_render', 'before_validate', 'before_transition', 'before_commit', 'after_commit'),
    action: some('create', 'update', 'update', 'delete', 'shred'),
    record,
    previous: fc.option(record),
    context: some({}, { vendor: { id: 1, name: 'Acme', rating: 2 } }),
    actor: some(person('ana'), person('max', 'manager', 'finance')),
  });
  const questions = fc.sample(question, { numRuns: 400, seed: 1 });
  const essence = ({ outcome, allowed, findings, patches, fields, record, status, error, message }) =>
    JSON.parse(
      JSON.stringify(
        status
          ? { status, message: error?.message ?? message }
          : { outcome, allowed, findings, patches, fields, record },
      ),
    );
  const expected = (await server.decideBatch(questions)).map(essence);
  expect(new Set(expected.flatMap(({ findings = [] }) => findings.map(({ rule }) => rule))).size).toBeGreaterThan(12);

  const following = await LocalBylaw.follow(server);
  following.close();
  const passedOn = await LocalBylaw.fromSnapshot(JSON.parse(JSON.stringify(following.snapshot)));
  for (const local of [await LocalBylaw.fromFiles(MODEL), passedOn]) {
    const answers = await Promise.all(questions.map((each) => local.decide(each).catch((error) => error)));
    expect(answers.map(essence)).toEqual(expected);
  }
});

it('says that it logs nothing, and takes no override or approval', async () => {
  const local = await LocalBylaw.fromFiles(MODEL);
  expect(await local.decide(CREATE)).toMatchObject({ allowed: false, logged: false, semanticVersion: 0 });
  for (const terms of [
    { override: { rules: ['purchase_order.total.required'], reason: 'Yes' } },
    { approvalId: 'a' },
  ]) {
    const error = await local
      .decide({ ...CREATE, ...terms, actor: person('sam', 'supervisor') })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BylawError);
    expect(error).toMatchObject({ status: 400, details: [{ code: 'NEEDS_SERVER' }] });
  }
});

it('refuses a model with errors, and one that it cannot read whole', async () => {
  await expect(LocalBylaw.fromFiles('entity: a\nfields: {b: txet}')).rejects.toThrow(/model\.yaml:2:\d+: error/);
  const concepts = [{ name: 'a', type: 'Entity', attributes: { fields: {}, governance: { four_eyes: true } } }];
  await expect(LocalBylaw.fromSnapshot({ semanticVersion: 3, concepts })).rejects.toThrow('a later bylaw-client');
});

it('follows the server, and keeps its model while that is away', async () => {
  const errors = [];
  const client = new BylawClient({ url: bylaw.url, token: bylaw.token(person('ana')), retries: 0 });
  const local = await LocalBylaw.follow(client, { intervalMs: 50, onError: (error) => errors.push(error) });
  const { semanticVersion } = await server.publish('entity: note\nfields: {text: {type: text, required: true}}');
  await until('the new version', () => local.snapshot.semanticVersion === semanticVersion);
  await bylaw.stop();
  await until('the outage to be reported', () => errors.length > 0);
  local.close();
  expect(await local.decide({ ...CREATE, entity: 'note' })).toMatchObject({ allowed: false, semanticVersion });
});
