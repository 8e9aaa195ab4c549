import { readFileSync } from 'node:fs';
import { describeWith, freePort, startBylaw, until } from '#testing';
import { buildConsole, DESKTOP, expectSound, launchBrowser, openTab, PHONE } from './test/browser.js';
import { BROWSER_CLIENT, startIdentityProvider } from './test/identity-provider.js';

const PEOPLE = {
  olive: { name: 'Olive Owner', roles: ['bylaw:author'] },
  rex: { name: 'Rex Reviewer', roles: ['bylaw:reviewer'] },
  mia: { name: 'Mia Manager', roles: ['manager'] },
  cho: { name: 'Cho Chief', roles: ['cfo'] },
  aude: { name: 'Aude Auditor', roles: ['bylaw:auditor', 'bylaw:author'] },
  root: { roles: ['bylaw:admin'] },
  cleo: { roles: [] },
};

const MODEL = `
entity: invoice
description: A bill from a supplier.
owner: finance
classification: internal
context: { supplier: { rating: integer, ratng: integer } }
fields:
  total: decimal
  terms: { type: select, options: [prepaid, net30] }
  lines: { type: list, of: { item: text, quantity: integer, price: decimal } }
governance:
  rules:
    - id: invoice-ceiling
      scope: action
      trigger: before_commit
      when: total > 90000 and exists l in lines:(l.quantity > 0)
      outcome: block
      severity: high
      message: No invoice may pass 90000.
`;

const LINES = [
  { item: 'Standing desk', quantity: 20, price: 900 },
  { item: 'Chair', quantity: 40, price: 300 },
];

// One story, in order: each person finds what the one before left.
describeWith('chromium', 'people who sign in at their company, where changes need a review', () => {
  let provider, api, browser, tab, page;
  const tokens = {};
  beforeAll(async () => {
    const port = await freePort();
    provider = await startIdentityProvider({ people: PEOPLE, redirectUris: [`http://127.0.0.1:${port}/`] });
    const settings = { PORT: String(port), BYLAW_CONSOLE_CLIENT_ID: BROWSER_CLIENT, BYLAW_REVIEWS: '1' };
    [api, browser] = await Promise.all([
      startBylaw({ ...provider.settings, ...settings, BYLAW_ENGINE: 'builtin' }),
      launchBrowser(),
      buildConsole(),
    ]);
    for (const login of Object.keys(PEOPLE)) tokens[login] = await provider.signIn(login);
    await approveProposal((await api.publish(MODEL, as('olive'))).id);
    for (const total of [500, 8000, 26_000, 40_000]) await save(`OLD-${total}`, total);
  });
  afterAll(() => Promise.all([browser?.close(), api?.stop(), provider?.stop()]));
  afterEach(async () => {
    expect(tab.faults).toEqual([]);
    await page.context().close();
  });

  const as = (login) => ({ as: tokens[login] });
  const read = (path) => api.resource('GET', path, undefined, as('root'));
  const save = (recordId, total, more) => {
    const record = { total, terms: 'net30', lines: LINES };
    return api.decide(
      { entity: 'invoice', recordId, record, context: { supplier: { rating: 4 } }, ...more },
      as('cleo'),
    );
  };
  const vote = (id, login) => api.resource('POST', `/approvals/${id}/votes`, { vote: 'approve' }, as(login));
  async function approveProposal(id) {
    await until('the checks', async () => (await read(`/proposals/${id}`)).status === 'open' || undefined);
    await api.resource('POST', `/proposals/${id}/reviews`, { vote: 'approve' }, as('rex'));
  }

  const link = (name) => page.getByRole('link', { name, exact: true });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const heading = (name) => page.getByRole('heading', { name, exact: true }).waitFor();
  const see = (text) => page.getByText(text).first().waitFor();
  const group = (name) => page.getByRole('group', { name, exact: true });
  const sections = () => page.getByRole('navigation', { name: 'Sections' });
  const open = (section) => sections().getByRole('link', { name: section }).click();

  async function signInAtProvider(login) {
    await button('Sign in with your company account').click();
    await page.getByLabel('User').fill(login);
    await page.keyboard.press('Enter');
  }
  async function arrive(login, { viewport = DESKTOP, address = '' } = {}) {
    tab = await openTab(browser, [api.url, provider.issuer], viewport);
    page = tab.page;
    await page.goto(`${api.url}/${address}`);
    if (!login) return;
    await signInAtProvider(login);
    await sections().waitFor();
  }

  test('signing in uses PKCE, returns to the page that was asked for, and outlasts a refused token', async () => {
    await arrive(undefined, { address: '#/model/invoice' });
    await button('Sign in with your company account').waitFor();
    await expectSound(page, 'company sign-in');
    const asked = page.waitForRequest(`${provider.issuer}/auth?*`);
    await signInAtProvider('mia');
    expect(new URL((await asked).url()).searchParams.get('code_challenge_method')).toBe('S256');
    await see('lines[].price');
    expect([page.url(), await page.evaluate(() => localStorage.length)]).toEqual([`${api.url}/#/model/invoice`, 0]);

    const first = await page.evaluate(() => JSON.parse(sessionStorage.getItem('bylaw.session')).token);
    await page.route('**/api/**', (route) => {
      const headers = route.request().headers();
      return route.continue({ headers: { ...headers, authorization: headers.authorization.replace(first, 'spent') } });
    });
    await open('Versions');
    await link('Version 2').waitFor();

    const revoked = page.waitForResponse(`${provider.issuer}/token/revocation`);
    await button('Sign out').click();
    expect((await revoked).ok()).toBe(true);
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('eyJ');
    await button('Sign in with your company account').click();
    await page.getByLabel('User').waitFor();
  });

  test('an answer that this tab did not ask for signs nobody in', async () => {
    await arrive(undefined, { address: '?code=other&state=other' });
    await see('You were not signed in.');
    expect(page.url()).toBe(`${api.url}/`);
  });

  test('an owner adds a rule in the form, is warned of a misspelt name, and sends it for review', async () => {
    await arrive('olive');
    await heading('Model');
    await link('invoice').click();
    await link('Edit in the workbench').click();
    await button('Add a rule').waitFor();
    await expectSound(page, 'rule list');
    await button('Add a rule').click();
    await see('A condition is not filled in yet.');
    await page.getByLabel('Name of the rule').fill('large-invoice');
    await group('Condition 1')
      .getByLabel(/^Field/)
      .selectOption('total');
    await group('Condition 1').getByLabel('Value').fill('25.000');
    await see('25.000 can be read in two ways.');
    await expectSound(page, 'number hint');
    await button('Use 25000').click();
    await button('Add a condition').click();
    await group('Condition 2')
      .getByLabel(/^Field/)
      .selectOption('supplier.ratng');
    await group('Condition 2').getByLabel('Test').selectOption('is less than');
    await group('Condition 2').getByLabel('Value').fill('5');

    await page.getByLabel('Outcome').selectOption('Hold it for approval');
    await page.getByLabel('Approved by the roles').fill('manager');
    await page.keyboard.press('Enter');
    await button('Add a later step').click();
    await page.getByLabel('Then by the roles').fill('cfo');
    await page.getByLabel('Message').fill('An invoice of {{total}} needs approval.');
    expect(await page.getByRole('status', { name: 'The rule in words' }).innerText()).toBe(
      'When an invoice is saved, if total is more than 25000 and supplier.ratng is less than 5, it needs approval by ' +
        '1 person with the role manager, and then by 1 person with the role cfo.',
    );

    await page.getByLabel(/^total/).fill('95000');
    await button('Add an item').click();
    await group('Item 1').getByLabel('quantity').fill('2');
    await page.getByRole('region', { name: 'Result' }).getByText('lines[0].quantity is 2').waitFor();

    await link('Publish').click();
    const warnings = page.getByRole('list', { name: 'Warnings' }).getByRole('listitem');
    expect(await warnings.first().innerText()).toContain('No logged decision carried “supplier.ratng”.');
    await expectSound(page, 'misspelt name');
    await group('Condition 2')
      .getByLabel(/^Field/)
      .selectOption('supplier.rating');
    await page.getByLabel('Reason').fill('The board wants two signatures above 25000.');
    expect(await warnings.count()).toBe(0);
    await button('Send for review').click();

    await see('2 of 4 decisions would end otherwise: 2 newly blocked');
    await see('Nobody reviews their own proposal.');
    expect([
      await api.resource('GET', '/versions', undefined, as('root')),
      await page.getByText('OLD-').count(),
    ]).toMatchObject([{ length: 2 }, 0]);
  });

  test('a reviewer sees the reason, the rule in words and its effect, and publishes it', async () => {
    await arrive('rex');
    await link('Change invoice').click();
    await see('The board wants two signatures above 25000.');
    await see('if total is more than 25000 and supplier.rating is less than 5');
    await see('2 newly blocked');
    await expectSound(page, 'proposal');
    await button('Approve and publish').click();
    await link('version 3').click();
    await see('See its reviews and effect');
    expect(await read('/versions/3')).toMatchObject({ author: 'olive', reviewers: ['rex'], origin: 'console' });
  });

  test('a manager, on a phone, must say why they reject, and is shown that when it is asked again', async () => {
    const first = await save('INV-7', 30_000);
    await arrive('mia', { viewport: PHONE });
    expect(await page.getByRole('list', { name: 'Approvals' }).innerText()).toContain('total is 30000');
    expect(await sections().innerText()).not.toMatch(/Dashboard|Decisions|Workbench/);
    await expectSound(page, 'inbox');
    await link('Create invoice INV-7').click();
    expect(await group('lines').getByRole('row').nth(2).innerText()).toMatch(/Chair/);
    expect(await page.getByRole('main').innerText()).not.toMatch(/[{}"]/);
    await button('Reject').click();
    await see('Say why you reject it');
    expect((await read(`/approvals/${first.approvalId}`)).votes).toEqual([]);
    await page.keyboard.type('Get a second quote.');
    await button('Reject').click();
    await see('Your vote is recorded.');

    const overtaken = await save('INV-7', 29_000);
    const { approvalId } = await save('INV-7', 28_000);
    await page.goto(`${api.url}/#/approvals/${overtaken.approvalId}`);
    await link('See the newer request').click();
    await button('Approve').waitFor();
    await see('Get a second quote.');
    await expectSound(page, 'approval');
    await button('Approve').click();
    await page.getByText('Step 2: 0 of 1 from cfo Their turn').waitFor();
    await open('Approvals');
    await heading('Nothing waits for your vote');

    await vote(approvalId, 'cho');
    expect((await save('INV-7', 28_000, { approvalId })).allowed).toBe(true);
  });

  test('a requester withdraws a request', async () => {
    const { approvalId } = await save('INV-8', 50_000);
    await arrive('cleo', { address: `#/approvals/${approvalId}` });
    await button('Withdraw it').click();
    await button('Yes, withdraw it').click();
    await see('cleo withdrew this request');
    expect((await read(`/approvals/${approvalId}`)).closedBecause).toBe('withdrawn');
  });

  test("an auditor finds a record, exports its history with the approvers' names, and keeps a decision as a test", async () => {
    await arrive('aude');
    await heading('Dashboard');
    await open('Search');
    await page.getByRole('searchbox').fill('inv-7');
    await page.keyboard.press('Enter');
    await link('invoice INV-7').click();
    const history = page.getByRole('list', { name: 'History' });
    expect(await history.innerText()).toMatch(
      /Held[^]*Rejected Mia Manager[^]*Replaced[^]*Approved Cho Chief[^]*Allowed/,
    );
    await expectSound(page, 'history');
    const [download] = await Promise.all([page.waitForEvent('download'), button('Export as CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/Mia Manager[^]*Cho Chief/);

    await open('Decisions');
    const dayInAuckland = (days) =>
      new Date(Date.now() + days * 86_400_000).toLocaleDateString('sv', { timeZone: 'Pacific/Auckland' });
    await page.getByLabel('From').fill(dayInAuckland(2));
    await button('Search').click();
    await heading('No decisions match');
    await page.getByLabel('From').fill(dayInAuckland(-2));
    await page.getByLabel('To', { exact: true }).fill(dayInAuckland(0));
    await button('Search').click();
    const row = page.getByRole('row').filter({ hasText: 'OLD-8000' });
    await row.waitFor();
    await row.getByRole('link').click();
    await button('Keep it as a test').click();
    await link('this proposal').waitFor();
    await expectSound(page, 'decision');
    await link('this proposal').click();
    await approveProposal(page.url().split('/').at(-1));
    await open('Tests');
    await see('1 test passes');
    await expectSound(page, 'tests');
  });

  test('a stored test stops a proposal, until the owner proposes to remove it too', async () => {
    await arrive('olive', { address: '#/workbench?open=invoice&view=text&rule=invoice-ceiling' });
    await page.getByRole('textbox', { name: 'YAML of the draft' }).getByText('severity').click();
    await page.keyboard.press('End');
    await page.keyboard.insertText(' # set by the board');
    await link('Rules').click();
    expect(await group('Condition 2').getByLabel('Formula').inputValue()).toBe('exists l in lines: (l.quantity > 0)');
    await group('Condition 1').getByLabel('Value').fill('7000');
    await link('Publish').click();
    await see('1 test fails');
    await expectSound(page, 'failing test');
    expect(await page.getByRole('list', { name: 'Warnings' }).innerText()).toContain('90000');
    await page.getByLabel('Reason').fill('Cash is short.');
    await button('Send for review').click();
    await see('Stopped by a test');

    await link('Open a copy in the workbench').click();
    await link('Publish').click();
    await page.getByRole('region', { name: 'Tests' }).getByRole('checkbox').check();
    await button('Send for review').click();
    await see('Nobody reviews their own proposal.');
    const id = page.url().split('/').at(-1);
    const { files, reason, diff } = await read(`/proposals/${id}`);
    expect(files[0].content).toContain('severity: high # set by the board');
    expect([reason, diff[0].differences.map(({ after }) => after)]).toEqual([
      'Cash is short.',
      ['total > 7000 and exists l in lines: (l.quantity > 0)'],
    ]);
    await approveProposal(id);
  });

  test('a decision shows its rule as it stood, and an administrator restores that version in an emergency', async () => {
    const { id, semanticVersion } = await save('INV-9', 7500);
    await approveProposal((await api.publish(MODEL, as('olive'))).id);
    await arrive('root', { address: `#/decisions/${id}` });
    await link('invoice-ceiling').click();
    await see('It has changed since.');
    expect(await page.getByRole('group', { name: 'Rego' }).innerText()).toContain('total > 7000');
    await expectSound(page, 'past rule');

    await link(`version ${semanticVersion}`).click();
    await link('Go back to this version').click();
    await page.getByLabel('Reason').fill('Payments are going out unchecked.');
    await page.getByLabel('This is an emergency').check();
    await expectSound(page, 'restore');
    await button(`Restore as version ${semanticVersion + 2}`).click();
    await see('restored this in an emergency');
    expect((await save('INV-9', 7500)).outcome).toBe('block');
  });
});
