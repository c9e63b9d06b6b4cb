import { hasEngine, hasSamples, sampleDatabase } from '@tenon/testing';
import { describe, expect, onTestFinished } from 'vitest';
import { adminFor, fleetFolder } from './test-support/admin';
import { browserTest, button, card, eventually, link, openSection, rowOf, textOf, visit } from './test-support/browser';

const drawnTables = async (page) => (await card(page, 'Diagram').locator('strong').allInnerTexts()).sort();

describe.skipIf(!hasSamples || !hasEngine('postgres'))('a Sakila tenant', () => {
  browserTest('has its tables, its diagram, its profiles and a plan', async () => {
    const sakila = await sampleDatabase('sakila', 'postgres');
    onTestFinished(() => sakila.drop());
    const { orm, linkTo } = await adminFor({
      servers: { main: sakila.url },
      tenants: [{ id: 'sakila', database: sakila.name }],
      profiler: { sampleRate: 1 },
    });
    await orm.withTenant('sakila', async () => {
      for (let id = 1; id <= 12; id++) await orm.db.fetchAll('SELECT title FROM film WHERE film_id = ?', [id]);
    });
    const page = await visit(linkTo('/tenants'));

    await link(page, 'sakila').click();
    await link(page, 'Tables').click();
    await link(page, 'film').click();
    await textOf(card(page, 'film')).toContain('rating mpaa_rating G, PG, PG-13, R, NC-17');
    await textOf(card(page, 'Indexes')).toContain('film_fulltext_idx fulltext gist');
    await textOf(card(page, 'References')).toContain('language_id language (language_id) on delete restrict');

    await link(page, 'Diagram').click();
    await eventually(() => drawnTables(page)).toEqual(['film', 'film_actor', 'film_category', 'inventory', 'language']);
    await card(page, 'Diagram').getByText('film_actor').click();
    await eventually(() => drawnTables(page)).toEqual(['actor', 'film', 'film_actor']);

    await openSection(page, 'Profiles');
    await page.getByRole('row').filter({ hasText: 'N+1' }).getByRole('link').first().click();
    await page.getByText('this statement was sent 12 times').waitFor();
    await link(page, 'SELECT title FROM film WHERE film_id = ?').click();
    await button(page, 'Show the plan').click();
    await textOf(card(page, 'Plan')).toContain('Index Scan using film_pkey on film');
  });
});

browserTest('a diagram of 500 tables is searched, zoomed and focused', async () => {
  const { options, bare } = fleetFolder();
  const tables = Array.from(
    { length: 500 },
    (_, at) => `CREATE TABLE t${at} (id INTEGER PRIMARY KEY, parent INTEGER REFERENCES t${at >> 1}, c${at}_name TEXT);`,
  );
  await bare('wide.db', `BEGIN; ${tables.join('')} COMMIT;`);
  const { linkTo } = await adminFor({ ...options, tenants: [{ id: 'wide', database: 'wide.db' }] });
  const page = await visit(linkTo('/tenants/wide/schema?view=diagram'));
  const width = async () => (await page.getByTestId('rf__node-t123').boundingBox()).width;

  await eventually(async () => (await drawnTables(page)).length).toBe(500);
  await eventually(width).toBeLessThan(60);
  const fitted = await width();
  await button(page, 'Zoom In').click();
  await eventually(width).toBeGreaterThan(fitted);

  await page.getByRole('searchbox').fill('c123_name');
  await eventually(width).toBeGreaterThan(200);
  await rowOf(page, 't123').click();
  await eventually(() => drawnTables(page)).toEqual(['t123', 't246', 't247', 't61']);

  await link(page, 'Show all tables').click();
  await eventually(async () => (await drawnTables(page)).length).toBe(500);
  expect(page.url()).not.toContain('table=');
});
