import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bareQuery } from '@tenon/testing';
import { expect, test } from 'vitest';
import { projectWith, runTenon } from '../../test-support/run-tenon';

const OLD = 'CREATE TABLE orders (id integer PRIMARY KEY, fax text)';
const NEW = 'CREATE TABLE orders (id integer PRIMARY KEY, note text)';

async function project(schemas: Record<string, string>) {
  const tenants = Object.keys(schemas).map((id) => ({ id, database: `${id}.db` }));
  const cwd = projectWith({
    'tenon.config.mjs': `import { defineModel } from 'tenon-orm';
      class Order {}
      defineModel(Order, { table: 'orders', columns: { note: {} } });
      export default { models: [Order], servers: { files: { url: 'sqlite:.' } }, tenants: ${JSON.stringify(tenants)} };`,
  });
  for (const [id, sql] of Object.entries(schemas)) await bareQuery(`sqlite:${join(cwd, `${id}.db`)}`, sql);
  return { cwd, tenon: (line: string) => runTenon(line.split(' '), { cwd }) };
}

test('drift and check name the tenants that are behind', async () => {
  const { tenon } = await project({ acme: OLD, bolt: OLD, cove: NEW, dune: NEW, echo: NEW });

  const [drift, against, check] = await Promise.all([
    tenon('drift'),
    tenon('drift --against bolt --json'),
    tenon('check'),
  ]);

  expect([drift.code, against.code, check.code]).toEqual([1, 1, 1]);
  expect(drift.stdout).toContain('acme, bolt: orders.note is missing');
  expect(against.json().groups).toMatchObject([
    { fingerprint: expect.any(String), tenants: ['acme', 'bolt'], differences: [] },
    { tenants: ['cove', 'dune', 'echo'], differences: ['orders.fax is missing', 'orders.note is extra'] },
  ]);
  expect(check.stdout).toContain('acme, bolt: The table "orders" has no column for Order.note.');
});

test('a saved diff is a migration that ends the drift', async () => {
  const { tenon } = await project({ acme: OLD, cove: NEW });

  expect((await tenon('diff acme sqlite:cove.db')).stdout).toBe(
    'ALTER TABLE "orders" ADD COLUMN "note" TEXT;\n\n-- Left out, as it can lose data: orders.fax is dropped\n',
  );
  await tenon('diff acme cove --allow-data-loss --save notes');
  expect((await tenon('migrate -t acme')).stdout).toContain('applied 001_notes');

  const ended = await Promise.all([tenon('drift'), tenon('check')]);
  expect(ended.map(({ code }) => code)).toEqual([0, 0]);
});

test('check warns of the foreign keys of shared tables that leave the tenant out, and still passes', async () => {
  const tenants = ['acme', 'bolt'].map((id) => ({ id, database: 'all.db', shared: true }));
  const cwd = projectWith({
    'tenon.config.mjs': `import { defineModel } from 'tenon-orm';
      const models = [defineModel(class Bill {}, {}), defineModel(class Plan {}, { global: true })];
      export default { models, servers: { files: { url: 'sqlite:.' } }, tenants: ${JSON.stringify(tenants)} };`,
  });
  await bareQuery(
    `sqlite:${join(cwd, 'all.db')}`,
    `CREATE TABLE account (id integer PRIMARY KEY, tenant_id text, UNIQUE (tenant_id, id));
     CREATE TABLE plan (id integer PRIMARY KEY, tenant_id text);
     CREATE TABLE bill (id integer PRIMARY KEY, tenant_id text, payer integer, payee integer, plan integer REFERENCES plan,
       CONSTRAINT loose FOREIGN KEY (payer) REFERENCES account,
       CONSTRAINT tight FOREIGN KEY (tenant_id, payee) REFERENCES account (tenant_id, id))`,
  );

  const { code, stdout } = await runTenon(['check'], { cwd });
  expect(code).toBe(0);
  expect(stdout).toContain('Warning: acme, bolt: The foreign key "loose" from bill (payer) to account leaves out');
  expect(stdout).toContain('0 problems and 1 warning.');
});

test('diff refuses a file that is not there, and does not create it', async () => {
  const { tenon, cwd } = await project({ acme: OLD });

  expect((await tenon('diff acme sqlite:acm.db')).stderr).toContain('There is no file acm.db');
  expect(existsSync(join(cwd, 'acm.db'))).toBe(false);
});
