import { join } from 'node:path';
import { createDatabase, exampleFile, person, query, startBylaw, startProcess, until, WORKSPACE } from '#testing';

const DG_RULE = 'shipment-dg-doc-required';
const override = { rules: [DG_RULE], reason: 'Paper copy seen' };
let bylaw, databaseUrl, url, customerId;

async function send(method, path, body, headers: object = { 'x-user': 'ana' }) {
  const init = { method, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(body) };
  const response = await fetch(url + path, init);
  return { status: response.status, body: await response.json() };
}

const stored = () => query(databaseUrl, 'SELECT * FROM shipments WHERE "customerId" = $1', [customerId]);

beforeAll(async () => {
  [bylaw, { url: databaseUrl }] = await Promise.all([startBylaw(), createDatabase()]);
  await bylaw.publish(exampleFile('shipment.yaml'));
  const token = bylaw.token(person('shipping', 'bylaw:service'));
  const app = startProcess(process.execPath, [join(WORKSPACE, 'dist/examples/shipping-app/src/main.js')], {
    env: { PORT: '0', DATABASE_URL: databaseUrl, BYLAW_URL: bylaw.url, BYLAW_TOKEN: token },
  });
  url = await until('the application to be ready', () => {
    if (!app.isRunning()) throw new Error(app.output());
    return /ready at (\S+)\n/.exec(app.output())?.[1];
  });
});

beforeEach(async () => {
  customerId = (await send('POST', '/customers', { name: 'Acme' })).body.id;
});

it('explains a blocked save, and leaves no row', async () => {
  expect(await send('POST', '/shipments', { customerId, cargoType: 'DG' })).toMatchObject({
    status: 422,
    body: { findings: [{ rule: DG_RULE, message: 'DG declaration is required.', override: { available: true } }] },
  });
  expect(await stored()).toEqual([]);
});

it("saves on a supervisor's override only, and the log names who gave it", async () => {
  const shipment = { customerId, cargoType: 'DG', override };
  const [clerk, supervisor] = await Promise.all([
    send('POST', '/shipments', shipment),
    send('POST', '/shipments', shipment, { 'x-user': 'sam', 'x-roles': 'supervisor' }),
  ]);
  expect([clerk.status, supervisor.status]).toEqual([403, 201]);
  expect(await stored()).toMatchObject([{ id: supervisor.body.id }]);
  expect(await bylaw.resource('GET', '/decisions?filter[overridden]=true')).toMatchObject([
    { client: 'shipping', override: { by: 'sam', ...override } },
  ]);
});

it('refreshes the cached name at each save', async () => {
  const { body } = await send('POST', '/shipments', { customerId, cargoType: 'general' });
  expect(body.customerNameCached).toBe('Acme');
  await send('PATCH', `/customers/${customerId}`, { name: 'Acme Ltd' });
  await send('PATCH', `/shipments/${body.id}`, { cargoType: 'reefer' });
  expect(await stored()).toMatchObject([{ cargoType: 'reefer', customerNameCached: 'Acme Ltd' }]);
});

it('releases only with its documents, and not for a customer on hold', async () => {
  const path = `/shipments/${(await send('POST', '/shipments', { customerId, cargoType: 'general' })).body.id}`;
  const blockedBy = async (change) => (await send('PATCH', path, change)).body.findings?.map(({ rule }) => rule);
  expect(await blockedBy({ status: 'released' })).toEqual(['shipment-status-release-check']);
  expect(await blockedBy({ status: 'released', billOfLading: 'bl.pdf' })).toBeUndefined();
  await send('PATCH', `/customers/${customerId}`, { creditStatus: 'hold' });
  expect(await blockedBy({ cargoType: 'reefer' })).toEqual(['shipment-customer-on-hold']);
  expect(await stored()).toMatchObject([{ status: 'released', cargoType: 'general' }]);
});

it('saves nothing for nobody, or while Bylaw is down', async () => {
  const shipment = { customerId, cargoType: 'general' };
  expect((await send('POST', '/shipments', shipment, {})).status).toBe(401);
  await bylaw.stop();
  expect((await send('POST', '/shipments', shipment)).status).toBe(503);
  expect(await stored()).toEqual([]);
});
