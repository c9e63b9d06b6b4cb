import { hasEngine, nurseryDatabase } from '@tenon/testing';
import { describe, expect, onTestFinished } from 'vitest';
import { adminFor, fleetFolder } from './test-support/admin';
import { browserTest, button, card, eventually, link, openSection, rowOf, textOf, visit } from './test-support/browser';

const drawnTables = async (page) => (await card(page, 'Diagram').locator('strong').allInnerTexts()).sort();

describe.skipIf(!hasEngine('postgres'))('a tenant on PostgreSQL', () => {
  browserTest('has its tables, its diagram, its profiles and a plan', async () => {
    const nursery = await nurseryDatabase('postgres');
    onTestFinished(() => nursery.drop());
    await nursery.bare('ALTER TABLE plant ADD words tsvector; CREATE INDEX plant_by_words ON plant USING gist (words)');
    const { orm, linkTo } = await adminFor({
      servers: { main: nursery.url },
      tenants: [{ id: 'nursery', database: nursery.name }],
      profiler: { sampleRate: 1 },
    });
    await orm.withTenant('nursery', async () => {
      for (let id = 1; id <= 12; id++) await orm.db.fetchAll('SELECT name FROM plant WHERE plant_id = ?', [id]);
    });
    const page = await visit(linkTo('/tenants'));

    await link(page, 'nursery').click();
    await link(page, 'Tables').click();
    await link(page, 'plant').click();
    await textOf(card(page, 'plant')).toContain('light exposure Sun, Shade, Shade-damp, Any, Glass');
    await textOf(card(page, 'Indexes')).toContain('plant_by_words words gist');
    await textOf(card(page, 'References')).toContain('family_id family (family_id) on delete restrict');

    await link(page, 'Diagram').click();
    await eventually(() => drawnTables(page)).toEqual([
      'bed',
      'catalogue_plant',
      'family',
      'insect_plant',
      'plant',
      'shipment_line',
    ]);
    await card(page, 'Diagram').getByText('insect_plant').click();
    await eventually(() => drawnTables(page)).toEqual(['insect', 'insect_plant', 'plant']);

    await openSection(page, 'Profiles');
    await page.getByRole('row').filter({ hasText: 'N+1' }).getByRole('link').first().click();
    await page.getByText('this statement was sent 12 times').waitFor();
    await link(page, 'SELECT name FROM plant WHERE plant_id = ?').click();
    await button(page, 'Show the plan').click();
    await textOf(card(page, 'Plan')).toContain('Index Scan using plant_pkey on plant');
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
