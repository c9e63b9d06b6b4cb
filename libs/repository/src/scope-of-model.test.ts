import { createOrm, kernelOf } from '@tenon/orm';
import { Scope } from '@tenon/tenancy';
import { bareQuery, databaseForTest } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { belongsTo } from '@tenon/model-mapping';
import { defineModel, Model, Models } from './index';

class Plan extends Model {}
class Note extends Model {}
class Subscription extends Model {}
defineModel(Subscription, { relations: { plan: belongsTo(() => Plan, 'planId') } });

const SCHEMA = `
  CREATE TABLE plan (id INTEGER PRIMARY KEY, name text);
  CREATE TABLE note (id INTEGER PRIMARY KEY, name text);
  CREATE TABLE subscription (id INTEGER PRIMARY KEY, plan_id integer);`;

/** Two databases with the same tables, and models that send `Plan` to the second whichever tenant is calling. */
async function routedModels() {
  const [acme, central] = [await databaseForTest('sqlite'), await databaseForTest('sqlite')];
  for (const { url } of [acme, central]) await bareQuery(url, SCHEMA);
  const orm = await createOrm({
    servers: { acme: acme.serverUrl, central: central.serverUrl },
    tenants: [
      { id: 'acme', server: 'acme', database: acme.name },
      { id: 'central', server: 'central', database: central.name },
    ],
  });
  onTestFinished(() => orm.close());
  const { models: host } = kernelOf(orm);
  const centralScope = new Scope(await orm.withTenant('central', () => host.scopes.require().tenant));
  const routeModel = ({ model }, current) => (model === Plan ? centralScope : current);
  const names = async ({ url }, table) => (await bareQuery(url, `SELECT name FROM ${table}`)).map(({ name }) => name);
  return { orm, models: new Models({ ...host, routeModel }, undefined), acme, central, names };
}

test('each model is read and written in the database that its route gives', async () => {
  const { orm, models, acme, central, names } = await routedModels();
  const [plans, notes] = [models.repository(Plan), models.repository(Note)];
  await orm.withTenant('acme', async () => {
    const gold = await plans.create({ name: 'silver' }).save();
    await gold.assign({ name: 'gold' }).save();
    await plans.insertMany([{ name: 'free' }]);
    await notes.create({ name: 'mine' }).save();
    expect(await plans.get(gold.id)).toBe(gold);
    expect([await plans.count(), (await plans.query().all()).length]).toEqual([2, 2]);
  });

  expect([await names(central, 'plan'), await names(acme, 'plan')]).toEqual([['gold', 'free'], []]);
  expect([await names(central, 'note'), await names(acme, 'note')]).toEqual([[], ['mine']]);
});

test('a statement over models in different databases is refused', async () => {
  const { orm, models } = await routedModels();
  const query = models.repository(Note).query().join(Plan, 'p', { 'p.id': 1 });
  await expect(orm.withTenant('acme', () => query.all())).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('Note and Plan are in different databases'),
  });
});

test('a relation that leads to another database is refused', async () => {
  const { orm, models } = await routedModels();
  await expect(orm.withTenant('acme', () => models.repository(Subscription).find())).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('Subscription.plan leads to Plan'),
  });
});
