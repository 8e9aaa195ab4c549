import { describeWith, person, startBylaw } from '#testing';
import { buildConsole, expectSound, launchBrowser, openTab, settled } from './test/browser.js';

const MODEL = `table: limits
description: What each grade may spend without asking.
inputs: { grade: integer, region: text }
outputs: { limit: decimal }
rows:
  - ['<= 5', '-', 100]
  - ['>= 5', 'EU, UK', 500]
  - ['> 5', US, 300]
---
entity: expense
fields: { amount: decimal, grade: integer, region: text }
governance:
  rules:
    - { id: over, scope: action, trigger: before_commit, outcome: block, when: "amount > table('limits', grade, region)" }
`;

describeWith('chromium', 'a table in the console', () => {
  let api, browser, page, faults;
  beforeAll(async () => {
    [api, browser] = await Promise.all([startBylaw({ BYLAW_ENGINE: 'builtin' }), launchBrowser(), buildConsole()]);
    await api.publish(MODEL);
    for (const grade of [1, 7, 8]) await api.decide({ entity: 'expense', record: { amount: 1, grade, region: 'UK' } });
    ({ page, faults } = await openTab(browser, [api.url]));
    await page.goto(`${api.url}/#token=${api.token(person('ann', 'bylaw:author', 'bylaw:auditor'))}`);
    await page.locator('.account').getByText('ann', { exact: true }).waitFor();
  });
  afterAll(() => Promise.all([browser?.close(), api?.stop()]));
  afterEach(() => expect(faults.splice(0)).toEqual([]));

  const rows = (label) =>
    page
      .getByRole('group', { name: label })
      .locator('tbody tr')
      .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent).join('|')));
  const cell = (name) => page.getByRole('textbox', { name, exact: true });
  const paste = (name, text) =>
    cell(name).evaluate((input, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', pasted);
      input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    }, text);

  test('shows its hits, overlaps and gaps in place', async () => {
    await page.goto(`${api.url}/#/model/limits`);
    await page.getByText('Overlaps 2').waitFor();
    await expectSound(page, 'table');
    expect(await rows('Rows of limits')).toEqual([
      '1|<= 5|-|100|1|Overlaps 2',
      '2|>= 5|EU, UK|500|2|Overlaps 1',
      '3|> 5|US|300|0|',
      'Gap|6|other|?||No row',
    ]);
  });

  test('is edited and pasted into, with its faults marked as they arise', async () => {
    await page.getByRole('link', { name: 'Edit in the workbench' }).click();
    await cell('Row 3, then limit').fill('much');
    await page.keyboard.press('Enter');
    await page.locator('[aria-invalid=true]').waitFor();
    await page.getByRole('button', { name: 'Undo' }).click();
    await page.getByText('Overlaps 2').waitFor();
    await page.getByRole('group', { name: 'Step' }).getByText('amount').first().waitFor();
    await expectSound(page, 'table-editor');

    await cell('Row 1, if grade').fill('< 5');
    await page.keyboard.press('Enter');
    await paste('Row 3, if region', 'a\tb\tc\n');
    await page.getByText('Nothing was pasted').waitFor();
    await paste('Row 3, if grade', '>= 5\tUS\t$1,200.50\r\n>= 5\tnot(EU, UK, US)\t250\r\n');
    await page.getByText('No problems').waitFor();
  });

  test('is proposed, and its reviewer sees the rows that differ', async () => {
    await page.getByRole('link', { name: 'Publish', exact: true }).click();
    await page.getByRole('textbox', { name: /reason|why/i }).fill('New limits');
    await page.getByRole('button', { name: 'Send for review' }).click();
    await page.waitForURL(/#\/proposals\/./);
    await page.getByRole('heading', { name: '2 rows changed, 1 row added' }).waitFor();
    await settled(page);
    expect(await rows('Changed rows of limits')).toEqual([
      '1|<= 5|-|100',
      '1|< 5|-|100',
      '3|> 5|US|300',
      '3|>= 5|US|1200.5',
      '4|>= 5|not(EU, UK, US)|250',
    ]);
    await expectSound(page, 'table-proposal');
    expect(await api.version()).toBe(2);
  });
});
