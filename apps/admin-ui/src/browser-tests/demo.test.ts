import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { builtProduct, hasChromium } from '@tenon/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  accessibilityFaults,
  button,
  card,
  eventually,
  link,
  openSection,
  rowOf,
  textOf,
  visit,
} from './test-support/browser';

const TOKEN = 'a-token-for-the-browser-tests-of-the-demo';

describe.skipIf(!hasChromium)('the demo', () => {
  let demo: ChildProcess;
  let url: string;
  const open = (path: string, options = {}) => visit(`${url}${path}#token=${TOKEN}`, options);
  const ask = async (path: string) =>
    (await fetch(`${url}/api/${path}`, { headers: { authorization: `Bearer ${TOKEN}` } })).json();

  beforeAll(async () => {
    const env = { ...process.env, TENON_ADMIN_TOKEN: TOKEN, TENON_REDIS_URL: '' };
    demo = spawn(process.execPath, [(await builtProduct()).cli, 'demo', '--port', '0', '--json'], {
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [printed] = await once(demo.stdout, 'data');
    ({ url } = JSON.parse(printed));
  });

  afterAll(async () => {
    if (demo?.kill()) await once(demo, 'exit');
  });

  test('has an overview of its tenants, connections and traffic', async () => {
    const page = await open('/');

    await textOf(page.getByRole('main')).toMatch(/Tenants 5 on 2 schema versions Statements [1-9]/);
    await textOf(card(page, 'Connections')).toMatch(/files shop@\S+ \d+ of 10/);
    await textOf(card(page, 'Statement latency')).toMatch(/p50 [\d.]+ (µs|ms)/);
    await link(page, '1 tenant').click();
    await textOf(rowOf(page, 'deliberate-drift')).toContain('Deliberate drift');
    expect(await page.getByRole('row').count()).toBe(2);
  });

  test('shows its drifted tenant beside the others', async () => {
    const page = await open('/schemas');
    await link(page, 'Compare').click();

    await textOf(card(page, 'From')).toContain('acme bolt cove dune');
    await textOf(card(page, 'To')).toContain('deliberate-drift');
    const sides = (name: RegExp) => page.getByRole('row', { name }).getByRole('cell').allInnerTexts();
    await eventually(() => sides(/VARCHAR\(200\)/)).toEqual([
      expect.stringContaining('name VARCHAR(80)'),
      expect.stringContaining('name VARCHAR(200)'),
    ]);
    expect(await sides(/loyalty_points/)).toEqual(['', expect.stringContaining('INTEGER not null default 0')]);
    expect(await sides(/order_by_customer/)).toEqual([expect.stringContaining('(customer_id)'), '']);
  });

  test('leads from its N+1 endpoint to the line that sent it, and to the plan', async () => {
    const page = await open('/profiles');
    await button(page, 'N+1').click();
    await link(page, 'GET /orders/deliberate-n-plus-one').first().click();
    await textOf(page.getByRole('main')).toMatch(
      /Deliberate N\+1 .* sent \d+ times.* Sent from \S*orders\.\w+\.[jt]s:\d+/,
    );

    await card(page, 'Waterfall').getByRole('button', { name: /N\+1/ }).first().click();
    await page.reload();
    await page.getByRole('link', { name: 'See this statement across tenants' }).click();
    await button(page, 'Show the plan').click();
    await textOf(card(page, 'Plan')).toContain('USING INDEX order_line_by_order');
  });

  test('shows a transaction in the waterfall of an order', async () => {
    const page = await open('/profiles?search=POST');
    await link(page, 'POST /orders').first().click();

    await textOf(card(page, 'Waterfall')).toMatch(/Transaction committed .* INSERT INTO order_line/);
  });

  test('sorts its statements', async () => {
    const page = await open('/statements');
    await button(page, 'Count').click();
    const counts = async () =>
      (await page.locator('[data-row] > :nth-child(2)').allInnerTexts()).map((text) => Number(text.replace(',', '')));

    await eventually(async () => (await counts()).every((count, at, all) => at === 0 || count <= all[at - 1])).toBe(
      true,
    );
    expect(new Set(await counts()).size).toBeGreaterThan(2);
  });

  test('lists its jobs and its pending migration', async () => {
    const page = await open('/jobs');
    await textOf(rowOf(page, 'deliberate-drift').first()).toContain('completed');

    await openSection(page, 'Migrations');
    await textOf(rowOf(page, 'acme')).toMatch(/pending 001_\w+ .* Pending: 002_/);
  });

  test('is steered by the keyboard, and remembers its theme', async () => {
    const page = await open('/');
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    await button(page, 'Use the dark theme').press('Enter');

    await page.keyboard.press('Control+k');
    await page.keyboard.type('cov');
    await page.getByRole('option', { name: 'cove', selected: true }).waitFor();
    await page.keyboard.press('Enter');
    await button(page, 'Suspend').press('Enter');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press('Escape');
    await textOf(page.locator(':focus')).toBe('Suspend');
    expect(await ask('tenants/cove')).toMatchObject({ status: 'active' });

    await page.reload();
    await button(page, 'Suspend').waitFor();
    expect(await background()).toBe('rgb(14, 16, 21)');
  });

  test.each([
    { colorScheme: 'light', viewport: { width: 1360, height: 820 } },
    { colorScheme: 'dark', viewport: { width: 380, height: 820 } },
  ])(
    'passes the accessibility rules on each page, $colorScheme and $viewport.width pixels wide',
    async (options) => {
      const [usual, drifted] = (await ask('schemas')).items.map(({ fingerprint }) => fingerprint);
      const [profile] = (await ask('profiles?only=n-plus-one')).items;
      const [statement] = (await ask('statements?search=SELECT')).items;
      const pages = {
        '/': '.chart',
        '/tenants': '[data-row]',
        '/tenants?add=tenant': 'dialog',
        '/tenants/acme': 'table',
        '/schemas': '.differences',
        [`/schemas/${usual}`]: 'table',
        [`/schemas/${usual}?view=diagram`]: '.table-box',
        [`/schemas/${usual}/diff/${drifted}`]: 'table',
        '/profiles': '[data-row]',
        [`/profiles/${profile.id}?statement=1`]: '.step-detail',
        '/statements': '[data-row]',
        [`/statements/${statement.id}?plan=shown`]: '.plan',
        '/jobs': '[data-row]',
        '/migrations': '[data-row]',
      };
      const page = await open('/', options);
      const faults: string[] = [];
      for (const [path, ready] of Object.entries(pages)) {
        await page.evaluate((to) => history.pushState(null, '', to), path);
        await page.locator(ready).first().waitFor();
        faults.push(...(await accessibilityFaults(page)));
        if (await page.getByRole('main').evaluate((main) => main.scrollWidth > main.clientWidth))
          faults.push(`${path} is too wide`);
      }
      expect(faults).toEqual([]);
    },
    120_000,
  );
});
