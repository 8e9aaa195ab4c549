import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import axe from 'axe-core';
import { chromium, type Browser, type Page } from 'playwright-core';
import { chromiumPath, WORKSPACE } from '#testing';

export const DESKTOP = { width: 1360, height: 860 };
export const PHONE = { width: 360, height: 740 };

/** `npm test` has built it. Jest by itself only compiles the server. */
export async function buildConsole(): Promise<void> {
  if (process.env.BYLAW_TEST_BUILT) return;
  const vite = ['node_modules/vite/bin/vite.js', 'build', 'apps/console'];
  await promisify(execFile)(process.execPath, vite, {
    cwd: WORKSPACE,
    env: { ...process.env, NODE_ENV: 'production' },
  });
}

/** Playwright itself turns off Chromium's background networking, its updates and its sync. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: chromiumPath(), args: ['--disable-gpu', '--disable-quic'] });
}

/** A new tab, and all that it did wrong: scripts that threw or ran unasked, and attempts to reach another origin. */
export async function openTab(
  browser: Browser,
  origins: readonly string[],
  viewport = DESKTOP,
): Promise<{ page: Page; faults: string[] }> {
  const context = await browser.newContext({ viewport, reducedMotion: 'reduce', timezoneId: 'Pacific/Auckland' });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  const faults: string[] = [];
  context.on('request', (request) => {
    if (!origins.includes(new URL(request.url()).origin)) faults.push(`Requested ${request.url()}`);
  });
  page.on('pageerror', (error) => faults.push(`Threw ${error.message}`));
  page.on('dialog', (dialog) => void (faults.push(`Opened a dialog: ${dialog.message()}`), dialog.dismiss()));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  return { page, faults };
}

/** Waits until nothing on the page is loading. */
export async function settled(page: Page): Promise<void> {
  await page.waitForFunction(
    () =>
      document.querySelector('h1') &&
      !document.querySelector('.loading, [aria-busy=true]') &&
      !document.body.innerText.includes('Checking…'),
  );
}

/** What axe finds, of any impact. A sandboxed frame admits no script, so axe cannot look into one. */
async function violations(page: Page, only?: string[]): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const found = await page.evaluate(
    async (runOnly) => (await window.axe.run({ iframes: false, resultTypes: ['violations'], runOnly })).violations,
    only,
  );
  return found.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

function sidewaysScroll(page: Page): Promise<number> {
  return page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
}

/** The page passes axe in both colour schemes, and fits a phone. With BYLAW_SCREENSHOTS, that folder gets its pictures. */
export async function expectSound(page: Page, name: string): Promise<void> {
  const picture = async (variant: string): Promise<void> => {
    const folder = process.env.BYLAW_SCREENSHOTS;
    if (folder)
      await page.screenshot({ path: join(folder, `${name.replace(/\W+/g, '-')}.${variant}.png`), fullPage: true });
  };
  const viewport = page.viewportSize();
  await settled(page);
  const light = await violations(page);
  await picture('light');
  await page.emulateMedia({ colorScheme: 'dark' });
  const dark = await violations(page, ['color-contrast', 'link-in-text-block']);
  await page.setViewportSize(PHONE);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const sideways = await sidewaysScroll(page);
  await picture('dark-phone');
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize(viewport);
  expect({ name, light, dark, sideways }).toEqual({ name, light: [], dark: [], sideways: 0 });
}
