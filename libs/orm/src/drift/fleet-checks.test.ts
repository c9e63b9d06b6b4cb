import { belongsTo, manyToMany } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';
import { hasEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { engines, fleetOn } from '../migrations/test-support/fleet';
import { kernelOf } from '../orm';
import { checkModels, findDrift } from '.';

class Customer {}
class Tag {}
class Invoice {}
defineModel(Customer, { columns: { id: { type: 'integer', primary: true }, name: { type: 'text' } } });
defineModel(Invoice, {
  relations: {
    customer: belongsTo(() => Customer, 'customerId'),
    tags: manyToMany(() => Tag, { through: 'invoice_tag', foreignKey: 'invoiceId', otherKey: 'tagId' }),
  },
});

const SCHEMA = {
  '001_start.sql': `CREATE TABLE customer (id int PRIMARY KEY, name text); CREATE TABLE tag (id int PRIMARY KEY);
    CREATE TABLE invoice (id int PRIMARY KEY, customer_id int); CREATE TABLE invoice_tag (invoice_id int, tag_id int)`,
};

test.each(engines)('a check names the tenants that lack a table, a key or a declared column [%s]', async (engine) => {
  const { orm, run, bare } = await fleetOn(engine, ['acme', 'bolt', 'cove', 'dune'], SCHEMA, { models: [Invoice] });
  await run();
  expect(await checkModels(kernelOf(orm))).toEqual({ schemas: 1, problems: [], unreadable: [] });
  await bare('bolt', 'DROP TABLE invoice_tag');
  await bare('cove', 'DROP TABLE invoice_tag; ALTER TABLE customer DROP COLUMN name');
  await bare('dune', 'ALTER TABLE invoice DROP COLUMN customer_id');

  expect((await checkModels(kernelOf(orm))).problems).toEqual([
    { tenants: ['bolt', 'cove'], problem: expect.stringContaining('There is no table "invoice_tag"') },
    { tenants: ['cove'], problem: 'The table "customer" has no column for Customer.name.' },
    { tenants: ['dune'], problem: expect.stringContaining('Invoice.customer needs the field "customerId"') },
  ]);
});

test('a check without models is refused rather than passed', async () => {
  const { orm } = await fleetOn('sqlite', ['acme']);

  await expect(checkModels(kernelOf(orm))).rejects.toMatchObject({ code: 'INVALID_CONFIG' });
});

test.skipIf(!hasEngine('postgres'))(
  'drift compares within an engine, and reports a tenant that it cannot read',
  async () => {
    const [served, filed] = [
      await fleetOn('postgres', ['acme', 'bolt', 'cove'], SCHEMA),
      await fleetOn('sqlite', ['dune']),
    ];
    const orm = await served.open({
      servers: { ...served.options.servers, files: filed.options.servers.main },
      tenants: [
        ...served.options.tenants,
        ...['dune', 'lost'].map((id) => ({ id, server: 'files', database: `${id}.db` })),
      ],
    });
    await orm.migrations.run({ tenants: ['acme', 'bolt', 'cove', 'dune'] });
    await served.bare('acme', 'ALTER TABLE customer ALTER name SET NOT NULL');

    expect(await findDrift(kernelOf(orm))).toMatchObject({
      groups: [
        { tenants: ['bolt', 'cove'], differences: [] },
        { tenants: ['acme'], differences: ['customer.name is required instead of nullable'] },
        { tenants: ['dune'], differences: [] },
      ],
      unreadable: [{ id: 'lost', error: expect.stringMatching(/^CONNECTION_FAILED/) }],
    });
  },
);
