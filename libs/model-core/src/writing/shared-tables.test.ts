import { belongsTo, manyToMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel, Model } from '@tenon/repository';
import { bareQuery, databaseForTest, type EngineName, ENGINES, hasEngine, servers, uniqueName } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { op } from '../index';
import { failure, inDialect, watchStatements } from '../test-support/model-tests';

class Account extends Model {}
class Bill extends Model {}
class Tag extends Model {}
class Plan extends Model {}
class Stub extends Model {}
defineModel(Plan, { global: true });
defineModel(Bill, {
  relations: {
    account: belongsTo(() => Account, 'accountId'),
    tags: manyToMany(() => Tag, { through: 'bill_tag', foreignKey: 'billId', otherKey: 'tagId' }),
  },
});
const DeclaredBill = defineModel(class DeclaredBill extends Model {}, {
  table: 'bill',
  columns: { id: { type: 'integer', primary: true }, accountId: { type: 'integer' } },
});

const TENANT = 'tenant_id varchar(10) NOT NULL';
const SCHEMA = `
  CREATE TABLE account (id ID, ${TENANT}, region integer, code varchar(10) UNIQUE, name varchar(10), UNIQUE (region, id));
  CREATE TABLE plan (id integer PRIMARY KEY, ${TENANT});
  CREATE TABLE bill (id integer PRIMARY KEY, ${TENANT}, account_id integer, plan_id integer, total integer,
    FOREIGN KEY (account_id) REFERENCES account (id), FOREIGN KEY (plan_id) REFERENCES plan (id));
  CREATE TABLE stub (id integer PRIMARY KEY, ${TENANT}, region integer, account_id integer DEFAULT 1,
    FOREIGN KEY (region, account_id) REFERENCES account (region, id));
  CREATE TABLE tag (id integer PRIMARY KEY, ${TENANT});
  CREATE TABLE bill_tag (${TENANT}, bill_id integer NOT NULL, tag_id integer NOT NULL, PRIMARY KEY (bill_id, tag_id));
  INSERT INTO account VALUES (1, 'a', 7, 'taken', 'theirs'), (2, 'b', 7, 'own', 'ours'), (3, 'b', 7, NULL, 'ours');
  INSERT INTO plan VALUES (1, 'a');
  INSERT INTO bill VALUES (1, 'b', 2, NULL, 0);
  INSERT INTO stub VALUES (1, 'b', 7, 2);
  INSERT INTO tag VALUES (1, 'b');`;

async function open(engine: EngineName, { rowSecurity = false, more = '' } = {}) {
  const role = uniqueName();
  if (rowSecurity) {
    await bareQuery(servers.postgres!, `CREATE USER ${role} PASSWORD 'secret'`);
    onTestFinished(async () => void (await bareQuery(servers.postgres!, `DROP USER ${role}`)));
  }
  const { serverUrl, name, bare } = await databaseForTest(engine);
  const owner = rowSecurity ? `GRANT ALL ON SCHEMA public TO ${role}; SET ROLE ${role};` : '';
  await bare(owner + inDialect(engine, SCHEMA + more) + (rowSecurity ? '; RESET ROLE' : ''));
  const url = rowSecurity ? Object.assign(new URL(serverUrl), { username: role, password: 'secret' }).href : serverUrl;
  const orm = await createOrm({
    servers: { main: { url, rowSecurity } },
    tenants: ['a', 'b'].map((id) => ({ id, server: 'main', database: name, shared: true })),
    models: [Account, Bill, Tag, Plan, Stub],
  });
  onTestFinished(() => orm.close());
  if (rowSecurity) await orm.tenants.enableRowSecurity();
  const lines = async (sql) => (await bare(sql)).map((row) => Object.values(row).map(String).join(' '));
  const [accounts, bills, stubs, tags] = [Account, Bill, Stub, Tag].map((model) => orm.repository(model));
  const asB = (work) => orm.withTenant('b', work);
  return { orm, bare, lines, accounts, bills, stubs, tags, asB, sent: watchStatements(orm) };
}

const SETUPS = [
  ...ENGINES.map((engine) => ({ engine, rowSecurity: false })),
  { engine: 'postgres' as const, rowSecurity: true },
].filter(({ engine }) => hasEngine(engine));

describe.each(SETUPS)('on $engine, row-level security: $rowSecurity', ({ engine, rowSecurity }) => {
  test('no write refers to another tenant’s row, which looks like one that does not exist', async () => {
    const { orm, bills, stubs, asB, lines } = await open(engine, { rowSecurity });
    const declared = orm.repository(DeclaredBill);
    const writes = {
      insert: (to, id) => bills.create({ id, accountId: to }).save(),
      declared: (to, id) => declared.save(declared.create({ id, accountId: to })),
      update: async (to) => (await bills.get(1)).assign({ accountId: to }).save(),
      insertMany: (to, id) => bills.insertMany([2, to].map((accountId, at) => ({ id: id + at, accountId }))),
      upsertNew: (to, id) => bills.upsert({ id, accountId: to }),
      upsertOld: (to) => bills.upsert({ id: 1, accountId: to }),
      updateWhere: (to) => bills.updateWhere({ total: 0 }, { accountId: to }),
      increment: async (to) => bills.updateWhere({ id: 1 }, { accountId: op.increment(to - 2) }),
      expression: (to) => orm.query(`UPDATE Bill SET accountId = total + ${to} WHERE total = 0`),
      values: (to, id) => orm.query(`INSERT INTO Bill (id, accountId) VALUES (${id}, ${to} + 0)`),
      select: (to, id) =>
        orm.query(`INSERT INTO Bill (id, accountId) SELECT ${id}, b.total + ${to} FROM Bill b WHERE b.id = 1`),
      partOfKey: async (to) => (await stubs.get(1)).assign({ accountId: to }).save(),
      wholeKey: (to, id) => stubs.insertMany([{ id, region: 7, accountId: to }]),
    };
    const everything = () => lines('SELECT id, account_id FROM bill UNION ALL SELECT id, account_id FROM stub');
    const told = ({ code, message, table, column, constraint, cause }) => [
      code,
      message,
      table,
      column,
      constraint,
      cause,
    ];
    let id = 10;
    for (const [path, write] of Object.entries(writes)) {
      const before = await everything();
      const [foreign, missing] = [await failure(asB(() => write(1, id))), await failure(asB(() => write(99, id)))];
      expect(foreign.code, path).toBe('FOREIGN_KEY_VIOLATION');
      expect(told(foreign), path).toEqual(told(missing));
      expect(await everything(), path).toEqual(before);
      await asB(() => write(2, (id += 10) - 5));
    }
    const byDefault = asB(() => stubs.create({ id: 2, region: 7 }).save());
    expect((await failure(byDefault)).code).toBe('FOREIGN_KEY_VIOLATION');
  });

  test('a refused write leaves the transaction around it usable, and a wrong row from before blocks no other', async () => {
    const more = `INSERT INTO bill VALUES (2, 'b', 1, NULL, 5);`;
    const { orm, bills, asB, lines } = await open(engine, { rowSecurity, more });
    await asB(() =>
      orm.db.transaction(async () => {
        await failure(bills.create({ id: 3, accountId: 1 }).save());
        await bills.updateWhere({ total: 0 }, { accountId: op.increment(1) });
      }),
    );
    expect(await lines('SELECT id, account_id FROM bill ORDER BY id')).toEqual(['1 3', '2 1']);
  });

  test('nothing is asked about a parent that is loaded, global or NULL', async () => {
    const { accounts, bills, asB, sent } = await open(engine, { rowSecurity });
    await asB(async () => {
      const account = await accounts.get(2);
      const rows = [{ account }, { accountId: 2 }, { planId: 1 }, { accountId: null }];
      for (const [at, row] of rows.entries())
        expect(await sent(() => bills.create({ id: 5 + at, ...row }).save())).toEqual(['INSERT bill']);
      const unloaded = await sent(() => bills.create({ id: 9, accountId: 3 }).save());
      expect(unloaded).toEqual(['BEGIN', 'INSERT bill', 'SELECT account', 'COMMIT']);
    });
  });

  test('an upsert or a join row that meets another tenant’s unique value fails', async () => {
    const more = `INSERT INTO bill_tag VALUES ('a', 1, 1);
      CREATE TABLE seat (id ID, ${TENANT}, place integer NOT NULL DEFAULT 1 UNIQUE, name varchar(10));
      INSERT INTO seat VALUES (1, 'a', 1, 'theirs');`;
    const { orm, accounts, bills, tags, asB, lines } = await open(engine, { rowSecurity, more });
    const seats = orm.repository(class Seat extends Model {});
    for (const write of [
      () => accounts.upsert([{ code: 'free' }, { code: 'taken', name: 'lost' }]),
      () => accounts.upsert({ code: 'taken' }),
      () => accounts.upsert({ code: 'taken', name: 'lost' }, { on: 'code' }),
      () => accounts.upsert({ id: 1, name: 'lost' }),
      () => seats.upsert({ name: 'lost' }, { on: 'place' }),
      () => seats.upsert({}, { on: 'place' }),
      async () => (await bills.get(1, { include: { tags: true } })).assign({ tags: [await tags.get(1)] }).save(),
      ...(engine === 'mysql' ? [() => accounts.upsert({ id: 1, code: 'own', name: 'lost' }, { on: 'code' })] : []),
    ])
      expect(await failure(asB(write)), String(write)).toMatchObject({ code: 'UNIQUE_VIOLATION' });
    await asB(() => accounts.upsert([{ code: 'own', name: 'new' }], { on: 'code' }));
    await asB(() => accounts.upsert({ name: 'fresh' }));
    expect(await lines('SELECT name FROM account ORDER BY id')).toEqual(['theirs', 'new', 'ours', 'fresh']);
    expect(await lines('SELECT name FROM seat')).toEqual(['theirs']);
  });

  test.skipIf(engine === 'mysql')(
    'under a deferred key the parent may come later, but is no other tenant’s',
    async () => {
      const more = `CREATE TABLE note (id integer PRIMARY KEY, ${TENANT}, account_id integer REFERENCES account (id) DEFERRABLE INITIALLY DEFERRED);`;
      const { orm, accounts, asB, lines } = await open(engine, { rowSecurity, more });
      const notes = orm.repository(class Note extends Model {});
      const inOrder = (id, accountId) =>
        orm.db.transaction(async () => {
          await notes.create({ id, accountId }).save();
          await accounts.create({ id: 50 + id }).save();
        });
      await asB(() => inOrder(1, 51));
      for (const write of [() => inOrder(2, 1), () => notes.create({ id: 2, accountId: 1 }).save()])
        expect((await failure(asB(write))).code).toBe('FOREIGN_KEY_VIOLATION');
      expect(await lines('SELECT account_id FROM note')).toEqual(['51']);
    },
  );

  test.skipIf(engine === 'sqlite')('a parent that is newer than the transaction is found', async () => {
    const { orm, bills, asB, bare, lines } = await open(engine, { rowSecurity });
    await asB(() =>
      orm.db.transaction(async () => {
        await bills.count();
        await bare(`INSERT INTO account (id, tenant_id) VALUES (8, 'b')`);
        await bills.create({ id: 2, accountId: 8 }).save();
      }),
    );
    expect(await lines('SELECT account_id FROM bill WHERE id = 2')).toEqual(['8']);
  });
});
