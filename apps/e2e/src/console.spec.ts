import { readFileSync } from 'node:fs';
import { describeWith, person, query, startBylaw, until } from '#testing';
import { buildConsole, expectSound, launchBrowser, openTab, settled } from './test/browser.js';
import { fillForConsole, MARKUP } from './test/console-data.js';
import { generate } from './test/documents.js';

let api;
beforeAll(async () => {
  // Without a key of the operator's, `serve` prints a link that signs in.
  [api] = await Promise.all([startBylaw({ BYLAW_JWT_SECRET: undefined, BYLAW_ENGINE: 'builtin' }), buildConsole()]);
});
afterAll(() => api?.stop());

describe("the console's files", () => {
  const get = (path) => api.call('GET', path, undefined, { as: null });

  test('the page is always checked anew, and its assets never', async () => {
    const page = await get('/');
    expect(page.headers.get('cache-control')).toBe('no-cache');
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self'; /);
    const script = await get(/src="\.(\/assets\/[^"]+)"/.exec(page.text)[1]);
    expect(script.headers.get('content-type')).toMatch(/^text\/javascript/);
    expect(script.headers.get('cache-control')).toMatch(/immutable/);
  });

  test.each([
    '/assets/..%2F..%2Fcli%2Fsrc%2Fmain.js',
    '/assets/..%5C..%5Ccli%5Csrc%5Cmain.js',
    '/assets/%252e%252e%2F%252e%252e%2Fcli%2Fsrc%2Fmain.js',
    '/assets/gone.js',
    '/api/v1/nothing',
  ])('%s is a 404 in JSON', async (path) => {
    const { status, json } = await get(path);
    expect([status, json.error.code]).toEqual([404, 'NOT_FOUND']);
  });
});

describeWith('chromium', 'the console', () => {
  let browser, page, faults;
  beforeAll(async () => {
    browser = await launchBrowser();
    ({ page, faults } = await openTab(browser, [api.url]));
  });
  afterAll(() => browser?.close());
  afterEach(() => expect(faults.splice(0)).toEqual([]));

  const link = (name) => page.getByRole('link', { name, exact: true });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const see = (text) => page.getByText(text).first().waitFor();
  const editor = () => page.getByRole('textbox', { name: 'YAML of the draft' });
  const result = () => page.getByRole('region', { name: 'Result' });
  const visit = async (address) => {
    await page.goto(`${api.url}/#${address}`);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await settled(page);
  };
  const signIn = async (who) => {
    await page.goto(`${api.url}/#token=${api.token(who)}`);
    await page.locator('.account').getByText(who.id, { exact: true }).waitFor();
  };
  /** Replaces a line, from the keyboard, as an author would. */
  const retype = async (line, text) => {
    await editor().getByText(line).first().click();
    for (const key of ['End', 'Shift+Home']) await page.keyboard.press(key);
    await page.keyboard.insertText(text);
  };

  describe('on an empty store', () => {
    test('says why a token is refused', async () => {
      await visit('/');
      await page.getByLabel('Token').fill(api.token(undefined, -600));
      await page.keyboard.press('Enter');
      expect(await page.getByRole('alert').innerText()).toMatch(/expired/);
      await expectSound(page, 'sign-in');
    });

    test('the link that serve prints signs in, and leaves no token in the address or the history', async () => {
      await page.goto('about:blank');
      await page.goto(/Console +(\S+)/.exec(api.output())[1]);
      await see('No decisions yet');
      expect(page.url()).toBe(`${api.url}/`);
      await page.goBack();
      await page.goForward();
      await see('No decisions yet');
      expect([page.url(), await page.evaluate(() => localStorage.length)]).toEqual([`${api.url}/`, 0]);
      await expectSound(page, 'empty dashboard');
    });

    test.each([
      ['/decisions', 'No decisions yet'],
      ['/approvals', 'Nothing waits for your vote'],
      ['/model', 'The model is empty'],
      ['/workbench', 'No draft is open'],
      ['/proposals', 'Nothing waits for a review'],
      ['/tests', 'No tests yet'],
      ['/documents', 'No documents yet'],
      ['/search', 'No guidance yet'],
      ['/nowhere/%E0', 'There is no such page'],
    ])('%s says "%s"', async (address, words) => {
      await visit(address);
      await page.getByRole('heading', { name: words }).waitFor();
    });
  });

  describe('with a history', () => {
    let made;
    beforeAll(async () => {
      made = await fillForConsole(api, 1000);
      await page.goto(api.url);
    });
    beforeEach(async () => {
      // Not by a link, which would load the whole dashboard before each test.
      await page.evaluate((token) => {
        sessionStorage.clear();
        sessionStorage.setItem('bylaw.session', JSON.stringify({ token }));
      }, api.token());
      await page.goto('about:blank');
    });

    test('a noisy rule is seen, edited, tried, replayed and published, and the next decision changes', async () => {
      const order = {
        entity: 'demo_order',
        record: { total: 900, status: 'draft' },
        context: { budget: { remaining: 100 }, vendor: { name: 'Acme', rating: 4, on_hold: false, sanctioned: false } },
      };
      expect((await api.decide(order)).outcome).toBe('block');
      const logged = async () => (await api.call('GET', '/api/v1/decisions')).json.pagination.total;
      const [version, entries] = [await api.version(), await logged()];

      await visit('/');
      await page
        .getByRole('region', { name: 'Noisy rules' })
        .getByRole('link', { name: /demo-over-budget/ })
        .click();
      await page.getByRole('row').filter({ hasText: 'demo-over-budget' }).first().waitFor();
      await page.goBack();
      const advice = page.getByRole('region', { name: 'Recommendations' }).getByRole('listitem');
      await advice.filter({ hasText: 'demo-over-budget' }).getByRole('link', { name: 'Open the draft' }).click();

      await page.getByRole('status', { name: 'The rule in words' }).getByText('the person is warned').waitFor();
      await expectSound(page, 'recommended rule');
      await link('Text').click();
      await retype('total > budget.remaining', 'when: totl > budget.remaining +');
      await see('1 error');
      await editor().locator('.cm-lintRange-error').first().waitFor();
      await expectSound(page, 'workbench with an error');
      await retype('totl > budget.remaining', 'when: total > budget.remaining * 2');
      await see('No problems');

      await link('Try a record').click();
      await page.getByLabel(/^total/).fill('900');
      await page.getByLabel('budget.remaining').fill('100');
      await page.getByLabel('vendor.rating').fill('4');
      await page.getByLabel(/^bank_account/).clear();
      await page.getByLabel('vendor.on_hold').selectOption('false');
      await page.getByLabel('vendor.sanctioned').selectOption('false');
      await result().getByText('Warned').waitFor();
      expect(await result().innerText()).toContain('An order of 900 is more than the 100 left in the budget.');
      await expectSound(page, 'trial');

      await link('Replay').click();
      await button('Replay the log').click();
      await see(/would end otherwise: 0 newly blocked, [1-9]\d* newly allowed/);
      await expectSound(page, 'replay');
      expect([await api.version(), await logged()]).toEqual([version, entries]);

      await link('Publish').click();
      await see('This weakens a control.');
      expect(await page.locator('ins').allInnerTexts()).toEqual(['total > budget.remaining * 2', 'warn']);
      await expectSound(page, 'publish');
      await page.getByLabel('Reason').fill('It is overridden nine times in ten.');
      await button(`Publish as version ${version + 1}`).click();
      await see(`Version ${version + 1} is live`);
      const stored = await api.resource('GET', `/versions/${version + 1}`);
      expect(stored).toMatchObject({ reason: 'It is overridden nine times in ten.', origin: 'console' });
      expect(await api.decide(order)).toMatchObject({ outcome: 'warn', semanticVersion: version + 1 });
    });

    test('a report of several pages is counted and downloaded whole', async () => {
      const report = '/api/v1/analytics/exception-frequency';
      const { rows } = (await api.call('GET', report)).json.data.attributes;
      const limit = Math.ceil(rows.length / 3);
      await page.route(`**${report}*`, (route) => {
        const url = new URL(route.request().url());
        url.searchParams.set('limit', String(limit));
        return route.continue({ url: url.href });
      });
      await visit('/');
      const total = rows.reduce((sum, { decisions }) => sum + decisions, 0);
      const shown = await page.getByRole('link', { name: /^Decisions \d/ }).innerText();
      expect(shown).toContain(total.toLocaleString('en-GB'));

      await visit('/reports/exception-frequency');
      const [download] = await Promise.all([page.waitForEvent('download'), button('CSV').click()]);
      expect(readFileSync(await download.path(), 'utf8')).toBe((await api.call('GET', `${report}?format=csv`)).text);
      await page.unrouteAll();
    });

    test('a page of the log that ends early goes on where it ended', async () => {
      await page.route('**/api/v1/decisions?*', async (route) => {
        if (route.request().url().includes('skip=')) return route.continue();
        const json = await (await route.fetch()).json();
        return route.fulfill({ json: { ...json, data: json.data.slice(0, 2), meta: { nextSkip: '2' } } });
      });
      await visit('/decisions');
      await link('Next').click();
      const [, , third] = await api.resource('GET', '/decisions');
      await page.locator(`tbody tr:first-child a[href$="${third.id}"]`).waitFor();
      expect(await link('Next').getAttribute('href')).toBe('#/decisions?page=2');
      await page.unrouteAll();
    });

    test('a number is tried with all of its digits, and the record is not shown to whoever signs in next', async () => {
      await visit(`/workbench?open=site_work&decision=${made.decisionId}`);
      await result().getByText('You may not order work at york.').waitFor();
      await page.getByLabel(/^cost/).fill('9007199254740993');
      await result().getByText('It costs 9007199254740993.').waitFor();

      await signIn(person('al', 'bylaw:author'));
      await visit('/workbench');
      expect(await page.getByLabel(/^site_id/).inputValue()).toBe('');
    });

    test('a draft outlives its token, and is not published over a newer model unasked', async () => {
      await visit('/workbench?open=vendor&view=text');
      await retype('procurement', 'owner: sourcing');
      const authorization = `Bearer ${api.token(undefined, -600)}`;
      await page.route('**/api/**', (route) =>
        route.continue({ headers: { ...route.request().headers(), authorization } }),
      );
      await page.keyboard.type(' ');
      await see('Your token has expired');
      await page.unrouteAll();
      await page.reload();
      await page.getByLabel('Token').fill(api.token());
      await button('Sign in').click();
      await editor().getByText('sourcing').waitFor();

      await visit('/workbench?open=site_work');
      await see('Opening site_work.yaml would replace them.');
      await button('Keep my edits').click();
      await link('Publish').click();
      const publish = page.getByRole('button', { name: /^Publish as/ });
      await page.getByLabel('Reason').fill('Sourcing takes over.');
      const { semanticVersion } = await api.publish('entity: newcomer\nfields: { name: text }');
      // Forced, since the page may have noticed by itself, and disabled the button.
      await publish.click({ force: true });
      await see(`The model has moved on to version ${semanticVersion}`);
      expect(await api.version()).toBe(semanticVersion);
      await button(`Continue on version ${semanticVersion}`).click();
      await publish.click();
      await see(`Version ${semanticVersion + 1} is live`);
      expect((await api.resource('GET', '/concepts/vendor')).attributes.owner).toBe('sourcing');
    });

    test('a manager votes with the keyboard alone', async () => {
      await signIn(person('mo', 'manager'));
      const pressOn = async (target) => {
        await target.waitFor();
        await until('the focus to arrive', async () => {
          await page.keyboard.press('Tab');
          return (await target.evaluate((element) => element === document.activeElement)) || undefined;
        });
        await page.keyboard.press('Enter');
      };
      await pressOn(page.getByRole('link', { name: /^Approvals/ }));
      await pressOn(link('Update purchase_order PO-7'));
      await page.getByLabel('Comment').waitFor();
      await expectSound(page, 'ballot');
      await pressOn(page.getByLabel('Comment'));
      await page.keyboard.type('The quote is fair');
      await pressOn(button('Approve'));
      await see('Your vote is recorded.');
      const { votes } = await api.resource('GET', `/approvals/${made.approvalId}`);
      expect(votes).toMatchObject([{ voter: 'mo', vote: 'approve', comment: 'The quote is fair' }]);
    });

    test('a page says which role the token lacks', async () => {
      await signIn(person('mo', 'manager'));
      for (const address of ['/reports', '/decisions', `/decisions/${made.decisionId}`, '/workbench']) {
        await visit(address);
        expect(await page.getByRole('main').innerText()).toMatch(/Ask an administrator for .*bylaw:auditor/);
      }
    });

    test("an explanation shows the path and the guidance, and users' text stays text", async () => {
      await visit('/decisions');
      await page.getByLabel('Record').fill(MARKUP);
      await page.keyboard.press('Enter');
      await page.getByRole('row').filter({ hasText: 'demo_' }).first().waitFor({ state: 'detached' });
      await page.getByRole('row').getByRole('link').first().click();
      await page.getByRole('heading', { name: `Create site_work ${MARKUP}` }).waitFor();
      expect(await page.getByRole('figure').innerText()).toMatch(/user:ana[^]*no may_work_at[^]*site:york/);
      await link('Getting access to a site').click();
      expect(await page.getByRole('article').innerText()).toContain(`site manager to add your team. ${MARKUP}`);
      expect(await page.locator('main img').count()).toBe(0);

      await link('Search').first().click();
      await page.getByRole('searchbox').fill('who is the site manager?');
      await page.keyboard.press('Enter');
      await see('Ask the');
    });

    test('the editor completes names, and explains a number with a separator', async () => {
      await visit('/workbench?open=purchase_order&view=text&rule=po-large-order');
      await retype('total > 10000', 'when: 5 > ');
      await page.keyboard.type('vendor.ra');
      // Not the list of an earlier letter, which takes no click while the next is being worked out.
      await page
        .locator('.cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)')
        .getByRole('option', { name: /^vendor\.rating/ })
        .click();
      await page.keyboard.insertText(' and total > 25,000');
      await see('Write 25,000 as 25000');
      expect(await editor().innerText()).toContain('when: 5 > vendor.rating and total > 25,000');
    });

    test('a rule stands beside its Rego', async () => {
      await visit('/model/purchase_order');
      await link('po-large-order').click();
      expect(await page.getByRole('group', { name: 'Rego' }).innerText()).toContain('rule_po_large_order(facts)');
      await see('Orders above 10,000 need two managers.');
    });

    test('a document is generated, previewed in a sandbox and downloaded', async () => {
      await visit('/documents');
      await page.getByLabel(/^Document(?!s)/).selectOption('Architecture');
      await button('Generate').click();
      const frame = page.frameLocator('iframe[sandbox=""]');
      await frame.getByRole('link', { name: 'Traceability' }).first().click();
      await frame.locator(':target', { hasText: 'Traceability' }).waitFor();
      const [download] = await Promise.all([page.waitForEvent('download'), button('Download HTML').click()]);
      const served = await api.call('GET', `/api/v1/artifacts/${page.url().split('/').at(-1)}/content`);
      expect(download.suggestedFilename()).toBe('ARCHITECTURE.html');
      expect(readFileSync(await download.path(), 'utf8')).toBe(served.text);

      await visit(`/documents/${made.documents.PDF}`);
      await page.waitForFunction(() => {
        const canvas = document.querySelector('canvas');
        const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height / 4).data;
        return pixels?.some((red, index) => index % 4 === 0 && red < 100 && pixels[index + 3] === 255);
      });
    });

    test('a stale document is refreshed from its page', async () => {
      const { id } = await generate(api, { project: 'purchasing', format: 'HTML' });
      await query(
        api.databaseUrl,
        `SET session_replication_role = replica;
        UPDATE documentation.artifacts SET artifact = artifact::jsonb || '{"generatedAt": "2020-01-01T00:00:00Z"}' WHERE id = '${id}'`,
      );
      await visit(`/documents/${id}`);
      await button('Refresh').click();
      await button('Download HTML').waitFor();
      expect((await api.resource('GET', `/artifacts/${page.url().split('/').at(-1)}`)).previousArtifactId).toBe(id);
    });

    test('a failure to load says so, and can be tried again', async () => {
      await page.route('**/api/v1/versions?*', (route) => route.abort());
      await visit('/versions');
      expect(await page.getByRole('alert').innerText()).toContain('cannot be reached');
      await expectSound(page, 'failure');
      await button('Try again').focus();
      await page.unrouteAll();
      await page.keyboard.press('Enter');
      await link('Version 2').waitFor();
    });

    test('every page passes axe in both colour schemes, and fits a phone', async () => {
      const pages = [
        ...['/', '/reports/rule-hits', '/reports/exception-frequency'],
        ...['/decisions?finding=overridden', `/decisions/${made.decisionId}`, '/approvals?show=all'],
        ...['/model', '/model/purchase_order', '/model/purchase_order?view=rules', '/model/purchase_order?view=yaml'],
        ...['/versions', '/versions/3', '/documents', `/documents/${made.documents.MARKDOWN}`],
        ...['/search?q=order', `/search/${made.noteId}`],
      ];
      for (const address of pages) {
        await visit(address);
        expect([address, await page.getByRole('alert').allInnerTexts()]).toEqual([address, []]);
        await expectSound(page, address);
      }
    }, 300_000);
  });
});
