import { expect } from 'vitest';
import { adminFor, fleetFolder } from './test-support/admin';
import {
  browserTest,
  button,
  card,
  eventually,
  link,
  openSection,
  pressAndConfirm,
  rowOf,
  textOf,
  visit,
} from './test-support/browser';

const INVOICES = { '001_invoices.sql': 'CREATE TABLE invoice (id INTEGER PRIMARY KEY, total INTEGER);' };

browserTest('with nothing to show, each page says what to do next', async () => {
  const { url, linkTo } = await adminFor(fleetFolder().options);
  const page = await visit(linkTo('/'));
  const advice = {
    Overview: 'profiler: true',
    Tenants: 'tenon tenant add',
    Schemas: 'No schema has been read',
    Profiles: 'profiler: true',
    Statements: 'profiler: true',
    Jobs: 'Warm all starts one',
    Migrations: 'a folder named migrations',
  };
  for (const [section, text] of Object.entries(advice)) {
    await openSection(page, section);
    await textOf(page.getByRole('main')).toMatch(new RegExp(`^${section} .*${text}`));
  }

  await page.goto(`${url}/tenants/nobody`);
  await textOf(page.getByRole('alert')).toContain('UNKNOWN_TENANT Unknown tenant "nobody"');
  await page.goto(`${url}/nowhere`);
  await link(page, 'Go to the overview').waitFor();
});

browserTest('a tenant is added, warmed, invalidated, suspended and resumed', async () => {
  const { options, bare } = fleetFolder(INVOICES);
  const { orm, linkTo } = await adminFor(options);
  const page = await visit(linkTo('/tenants'));

  await button(page, 'Add tenant').click();
  await page.keyboard.type('acme');
  await page.getByRole('textbox', { name: 'File' }).fill('../outside.db');
  await page.keyboard.press('Enter');
  await textOf(page.getByRole('dialog').getByRole('alert')).toContain("inside its server's folder");
  await page.getByRole('textbox', { name: 'File' }).fill('');
  await page.keyboard.press('Enter');
  await textOf(card(page, 'Migrations')).toContain('current Newest applied 001_invoices');
  expect(await bare('acme.db', 'SELECT * FROM invoice')).toEqual([]);

  await openSection(page, 'Tenants');
  const row = rowOf(page, 'acme');
  await button(row, 'Warm').click();
  await textOf(row).toMatch(/ [0-9a-f]{8} current/);
  await button(row, 'Invalidate').click();
  await textOf(row).toContain('not cached');

  await pressAndConfirm(row, 'Suspend');
  await textOf(row).toContain('suspended');
  await expect(orm.withTenant('acme', () => 'served')).rejects.toMatchObject({ code: 'TENANT_SUSPENDED' });
  await button(row, 'Resume').click();
  await textOf(row).toContain('active');
  expect(await orm.withTenant('acme', () => 'served')).toBe('served');
});

browserTest("a run shows each tenant's outcome, and the one that failed is retried", async () => {
  const { options, bare, addMigration } = fleetFolder(INVOICES);
  const { orm, linkTo } = await adminFor(options);
  for (const id of ['acme', 'bolt']) await orm.tenants.add({ id, database: `${id}.db` });
  await bare('bolt.db', 'INSERT INTO invoice (total) VALUES (5), (5)');
  addMigration('002_unique.sql', 'CREATE UNIQUE INDEX one_total ON invoice (total);');
  const indexesOf = (id: string) => bare(`${id}.db`, "SELECT name FROM sqlite_master WHERE name = 'one_total'");
  const page = await visit(linkTo('/migrations'));

  await button(page, 'Dry run').click();
  await textOf(rowOf(page, 'acme')).toContain('Would apply 002_unique');
  expect(await indexesOf('acme')).toHaveLength(0);

  await pressAndConfirm(page.getByRole('main'), 'Migrate all');
  await textOf(rowOf(page, 'acme')).toContain('current 002_unique ok');
  await textOf(rowOf(page, 'bolt')).toMatch(/failed .*UNIQUE/i);

  await bare('bolt.db', 'DELETE FROM invoice');
  await pressAndConfirm(page.getByRole('main'), 'Retry failed');
  await textOf(rowOf(page, 'bolt')).toContain('current 002_unique ok');
  expect(await indexesOf('bolt')).toHaveLength(1);
});

browserTest('a failed job shows its error, and succeeds when it is retried', async () => {
  const { options, bare } = fleetFolder();
  const { linkTo } = await adminFor({ ...options, tenants: [{ id: 'late', database: 'late.db' }] });
  const page = await visit(linkTo('/jobs'));
  await button(page, 'Warm all').click();

  await openSection(page, 'Overview');
  await link(card(page, 'Failed jobs'), 'warm-tenant').click();
  const dialog = page.getByRole('dialog');
  await textOf(dialog).toMatch(/State failed Tenant late Error [A-Z_]+: /);

  await bare('late.db', 'CREATE TABLE invoice (id INTEGER PRIMARY KEY)');
  await button(dialog, 'Retry').click();
  await textOf(dialog).toContain('State completed');
});

browserTest('names that look like markup or like parts of an address stay text', async () => {
  const [tenant, table, column] = ['<em>a/b?c#d%25 é+&</em>', '<em>100%25 & more</em>', '<em>price</em>'];
  const { options, bare } = fleetFolder();
  await bare('odd.db', `CREATE TABLE "${table}" (id INTEGER PRIMARY KEY, "${column}" TEXT DEFAULT '<em>none</em>')`);
  const { orm, linkTo } = await adminFor({
    ...options,
    tenants: [{ id: tenant, database: 'odd.db' }],
    profiler: { sampleRate: 1 },
  });
  await orm.withTenant(tenant, () => orm.db.fetchAll(`SELECT "${column}" FROM "${table}"`));
  const page = await visit(linkTo('/tenants'));
  const showsAsText = async (text: string) => {
    await textOf(page.getByRole('main')).toContain(text);
    expect(await page.locator('em').count()).toBe(0);
  };

  await showsAsText(tenant);
  await link(page, tenant).click();
  await link(page, 'Tables').click();
  await link(page, table).click();
  await page.reload();
  await showsAsText(`${column} TEXT nullable '<em>none</em>'`);
  expect(await page.title()).toBe(`${tenant} · Tenon`);

  await link(page, 'Diagram').click();
  await showsAsText(`${table} and 0 neighbours`);
  await openSection(page, 'Statements');
  await showsAsText(`SELECT "${column}" FROM "${table}"`);
});

browserTest('10,000 tenants are scrolled to the end and searched, with few rows in the document', async () => {
  const { options } = fleetFolder();
  const ids = Array.from({ length: 10_000 }, (_, at) => `t${String(at).padStart(4, '0')}`);
  const { linkTo } = await adminFor({ ...options, tenants: ids.map((id) => ({ id, database: `${id}.db` })) });
  const page = await visit(linkTo('/tenants'));
  await page.getByText('10,000 tenants').waitFor();

  await link(page, 't0000').focus();
  await eventually(async () => {
    await page.keyboard.press('End');
    return page.locator(':focus').innerText();
  }).toBe('t9999');
  expect(await page.getByRole('row').count()).toBeLessThan(50);

  await page.keyboard.press('/');
  await page.keyboard.type('t123');
  await page.getByText('10 tenants').waitFor();
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await textOf(page.getByRole('heading', { level: 1 })).toBe('t1231');

  await page.goBack();
  await eventually(() => page.getByRole('searchbox').inputValue()).toBe('t123');
});
