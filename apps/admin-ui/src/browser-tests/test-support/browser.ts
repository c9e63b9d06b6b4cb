import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { builtProduct, chromiumPath, hasChromium } from '@tenon/testing';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';

const PATIENCE = 20_000;
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export const browserTest = test.skipIf(!hasChromium);

let launched: Promise<Browser> | undefined;
// The build may take longer than a test is given.
beforeAll(async () => void (hasChromium && (await builtProduct())));
afterAll(async () => (await launched)?.close());

/** A new user's tab. The test fails if the page throws, breaks its security policy or asks another origin for anything. */
export async function visit(url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const browser = await (launched ??= chromium.launch({ executablePath: chromiumPath }));
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 }, ...options });
  page.setDefaultTimeout(PATIENCE);

  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => {
    // The browser also logs each refusal of the API, which the page is there to show.
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
      faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`It asked for ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const eventually = <T>(look: () => T) => expect.poll(look, { timeout: PATIENCE });

/** Waits for the text of an element, with each run of white space as one space. */
export const textOf = (locator: Locator) => eventually(async () => (await locator.innerText()).replace(/\s+/g, ' '));

export const link = (within: Page | Locator, name: string) => within.getByRole('link', { name, exact: true });
export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
export const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const rowOf = (page: Page, name: string) => page.getByRole('row').filter({ has: link(page, name) });
export const openSection = (page: Page, name: string) =>
  link(page.getByRole('navigation', { name: 'Sections' }), name).click();

/** Presses a button, and then its namesake in the question that follows. */
export async function pressAndConfirm(within: Locator, name: string): Promise<void> {
  await button(within, name).click();
  await button(within.page().getByRole('dialog'), name).click();
}

export async function accessibilityFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate('window.axe !== undefined'))) await page.evaluate(AXE);
  return page.evaluate(`axe.run({ resultTypes: ['violations'] }).then(({ violations }) =>
    violations.map(({ id, nodes }) => location.pathname + ' ' + id + ' ' + nodes[0].html.slice(0, 200)))`);
}
