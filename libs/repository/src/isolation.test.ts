import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import { ENGINES, hasEngine } from '@tenon/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failure } from '../../model-core/src/test-support/model-tests';
import { TENANTS, tenantsIn } from '../../model-core/src/test-support/tenants';

function sharing(promise, body) {
  for (const engine of ENGINES)
    test.skipIf(!hasEngine(engine))(`${promise} [${engine}]`, async () => body(await tenantsIn(engine, 'shared')));
}

const codesOf = (attempts) =>
  Promise.all(attempts.map(async (attempt) => (await failure((async () => attempt())())).code));

sharing('the tenant column is filled in, and cannot be changed', async ({ orm, docs, lines }) => {
  await orm.withTenant('acme', async () => {
    const doc = await docs.create({ id: 1 }).save();
    expect(doc.assign({ tenantId: 'bolt' }).tenantId).toBe('acme');
    const codes = await codesOf([
      () => docs.save(Object.assign(doc, { tenantId: 'bolt' })),
      () => docs.create({ id: 2, tenantId: 'bolt' }).save(),
      () => docs.insertMany([{ id: 3, tenantId: 'bolt' }]),
      () => docs.upsert({ id: 1, tenantId: 'ACME' }),
      () => docs.updateWhere({ id: 1 }, { tenantId: 'bolt' }),
      () => docs.updateWhere({ id: 1 }, { tenantId: sql`'bolt'` }),
      () => orm.repository(class Label {}).find(),
    ]);
    expect(codes).toEqual(Array(7).fill('CROSS_TENANT'));
  });
  expect(await lines('acme', 'SELECT tenant_id, id FROM doc')).toEqual(['acme 1']);
});

sharing('any use of another tenant’s record is CROSS_TENANT', async ({ orm, folders, docs }) => {
  const [theirs, unsaved] = await orm.withTenant('acme', async () => [
    await folders.create({ id: 1 }).save(),
    folders.create({ id: 2 }),
  ]);
  await orm.withTenant('bolt', async () => {
    const codes = await codesOf([
      () => theirs.save(),
      () => unsaved.save(),
      () => theirs.delete(),
      () => theirs.refresh(),
      () => theirs.getRelated('docs'),
      () => docs.create({ id: 1, folder: theirs }),
      () => Object.assign(docs.create({ id: 1 }), { folder: theirs }).save(),
      () => docs.find({ where: { folder: theirs } }),
    ]);
    expect(codes).toEqual(Array(8).fill('CROSS_TENANT'));
    expect(await codesOf([() => folders.get(1), () => folders.get({ tenantId: 'acme', id: 1 })])).toEqual([
      'NOT_FOUND',
      'NOT_FOUND',
    ]);
  });
  expect(await codesOf([() => theirs.save(), () => folders.find()])).toEqual(['NO_TENANT', 'NO_TENANT']);
});

sharing('an upsert cannot take over a row whose unique key leaves the tenant out', async ({ orm, lines }) => {
  const tickets = orm.repository(class Ticket {});
  await orm.withTenant('acme', () => tickets.insertMany([{ id: 1, code: 'a', name: 'theirs' }]));
  await orm.withTenant('bolt', async () => {
    const attempts = [
      [{ id: 1, name: 'taken' }],
      [{ code: 'a', name: 'taken' }, { on: 'code' }],
      [{ id: 2, code: 'a', name: 'taken' }],
    ];
    for (const [row, options] of attempts)
      expect((await failure(tickets.upsert([{ ...row, id: row.id && 9, code: 'z' }, row], options))).code).toBe(
        'UNIQUE_VIOLATION',
      );
  });
  expect(await lines('acme', 'SELECT tenant_id, name FROM ticket')).toEqual(['acme theirs']);
});

sharing('a fragment needs the opt-in, and an OR in it stays inside the tenant', async ({ orm, docs }) => {
  for (const id of TENANTS) await orm.withTenant(id, () => docs.insertMany([{ id: 1 }]));
  await orm.withTenant('acme', async () => {
    const where = sql`id = 0 OR 1 = 1`;
    expect((await failure(docs.count({ where }))).message).toContain('withRawSql');
    expect(await orm.withRawSql(() => docs.count({ where }))).toBe(1);
  });
});

/** Each does one thing for a tenant, does the same to `own`, and checks what it reads against that. */
const OPERATIONS = {
  async create({ folders }, own, id, a, b) {
    if (own.folders.has(a) || own.docs.has(b)) return;
    await folders.create({ id: a, name: id, docs: [{ id: b, name: id }] }).save();
    own.folders.add(a);
    own.docs.set(b, { folder: a, size: 0, labels: [] });
  },
  async upsert({ docs }, own, id, a, b) {
    await docs.upsert({ id: b, folderId: a, name: id });
    own.docs.set(b, { size: 0, labels: [], ...own.docs.get(b), folder: a });
  },
  async label({ docs, labels }, own, _id, a, b) {
    const doc = await docs.findOne({ where: { id: b }, include: { labels: true } });
    expect(doc?.labels.map((label) => label.id)).toEqual(own.docs.get(b)?.labels);
    if (!doc) return;
    doc.labels = [await labels.get((a % 2) + 1)];
    doc.size++;
    await doc.save();
    Object.assign(own.docs.get(b), { labels: [(a % 2) + 1], size: doc.size });
  },
  async grow({ docs }, own, _id, a) {
    const inside = own.folders.has(a) ? [...own.docs.values()].filter(({ folder }) => folder === a) : [];
    expect(await docs.updateWhere({ folder: op.has({ id: a }) }, { size: op.increment(10) })).toEqual({
      affectedRows: inside.length,
    });
    for (const doc of inside) doc.size += 10;
  },
  async remove({ folders }, own, _id, a) {
    if (!own.folders.delete(a)) return expect((await failure(folders.get(a))).code).toBe('NOT_FOUND');
    await (await folders.get(a)).delete();
    for (const [key, { folder }] of own.docs) if (folder === a) own.docs.delete(key);
  },
  async prune({ docs }, own, _id, _a, b) {
    await docs.deleteWhere({ id: op.gt(b), labels: op.none() });
    for (const [key, { labels }] of own.docs) if (key > b && labels.length === 0) own.docs.delete(key);
  },
  async read({ folders, docs, labels }, own, id) {
    const all = [...own.docs.values()];
    const streamed = [];
    for await (const doc of docs.stream()) streamed.push(doc.name);
    expect(streamed).toEqual(all.map(() => id));
    expect((await docs.sum('size')) ?? 0).toBe(all.reduce((sum, { size }) => sum + size, 0));
    expect((await docs.paginate({ page: 9, perPage: 9, orderBy: { folder: { name: 'asc' } } })).total).toBe(all.length);
    const filed = (await folders.find({ include: { docs: { limit: 9 } } })).flatMap((folder) => folder.docs);
    expect(filed.map(({ name }) => name)).toEqual(all.filter(({ folder }) => own.folders.has(folder)).map(() => id));
    const labelled = (await labels.find({ include: { docs: true } })).flatMap((label) => label.docs);
    expect(labelled.map(({ name }) => name)).toEqual(all.flatMap((doc) => doc.labels).map(() => id));
  },
};

const PLACEMENTS = ENGINES.flatMap((engine) =>
  ['shared', 'database', ...(engine === 'postgres' ? ['schema'] : [])].map((placement) => [engine, placement]),
);
const script = fc.array(fc.tuple(fc.constantFrom('create', ...Object.keys(OPERATIONS)), fc.nat(4), fc.nat(6)), {
  minLength: 60,
  maxLength: 60,
});

for (const [engine, placement] of PLACEMENTS) {
  test.skipIf(!hasEngine(engine))(
    `tenants that work at once neither see nor change each other’s rows [${engine}, ${placement}]`,
    async () => {
      const context = await tenantsIn(engine, placement);
      const scripts = fc.sample(script, { seed: 6, numRuns: TENANTS.length });
      const owned = TENANTS.map(() => ({ folders: new Set(), docs: new Map() }));
      await Promise.all(
        TENANTS.map(async (id, at) => {
          for (const [name, a, b] of scripts[at])
            await context.orm.withTenant(id, () => OPERATIONS[name](context, owned[at], id, a, b));
        }),
      );
      for (const [at, id] of TENANTS.entries()) {
        const expected = [...owned[at].docs].map(
          ([key, { folder, size, labels }]) => `${key} ${folder} ${id} ${size} ${labels[0] ?? null}`,
        );
        const found = await context.lines(
          id,
          `SELECT d.id, folder_id, name, size, label_id FROM doc d LEFT JOIN doc_label l ON l.tenant_id = d.tenant_id AND doc_id = d.id WHERE d.tenant_id = '${id}'`,
        );
        expect(found.sort()).toEqual(expected.sort());
      }
    },
  );
}
