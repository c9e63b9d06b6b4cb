import { databaseForTest, eachEngine, hasEngine, onEngines } from '@tenon/testing';
import { belongsTo, defineModel, hasMany, op } from 'tenon-orm';
import { expect, test } from 'vitest';
import { adminFor, NOTES, ormFor } from '../test-support/admin';

async function profiled({ engine, serverUrl, name, bare }: Awaited<ReturnType<typeof databaseForTest>>) {
  await bare(NOTES);
  await bare('CREATE INDEX note_by_body ON note (body)');
  await bare(`INSERT INTO note VALUES ${Array.from({ length: 2000 }, (_, id) => `(${id}, 'note ${id}')`).join(', ')}`);
  if (engine === 'postgres') await bare('ANALYZE note');
  const orm = await ormFor({ servers: { main: serverUrl }, tenants: [{ id: 'acme', database: name }], profiler: true });
  const admin = await adminFor(orm);
  /** Sends a statement as an application would, and gives its shape. */
  const sent = async (sql: string, params?: unknown[]) => {
    await orm.withTenant('acme', () => orm.db.execute(sql, params as never));
    const [{ id }] = (await admin.ask('GET /api/profiles')).items as [never];
    const { statements } = await admin.ask('GET /api/profiles/:id', { params: [id] });
    return admin.ask('GET /api/statements/:id', { params: [statements.at(-1)!.shape] });
  };
  return {
    orm,
    admin,
    sent,
    plan: ({ id }: { id: string }) => admin.ask('GET /api/statements/:id/plan', { params: [id] }),
  };
}

eachEngine('a SELECT has a plan that names its index, and a write has none', async (database) => {
  const { admin, sent, plan } = await profiled(database);

  const selects = [
    await sent('SELECT id FROM note WHERE body = ? ORDER BY 1 LIMIT ?', ['note 5', 10]),
    await sent("SELECT body, COUNT(*) FROM note WHERE body IN ('note 1', 'it''s?') AND id > 25 GROUP BY 1;"),
    ...(database.engine === 'sqlite' ? [] : [await sent('SELECT * FROM note WHERE body = ? FOR UPDATE', ['note 5'])]),
  ];
  for (const select of [...selects, selects[0]!]) {
    const { lines, ...about } = await plan(select);
    expect(about).toMatchObject({ tenant: 'acme', engine: database.engine, sql: select.sql });
    expect(lines.join('\n')).toContain('note_by_body');
  }

  const write = await sent('DELETE FROM note WHERE id = ?', [0]);
  expect(write.explainable).toBe(false);
  expect(await admin.refusal('GET /api/statements/:id/plan', { params: [write.id] })).toMatchObject({
    status: 422,
    code: 'NOT_EXPLAINABLE',
  });
  expect(Number((await database.bare('SELECT COUNT(*) AS n FROM note'))[0]!.n)).toBe(1999);
});

eachEngine(
  'every read that the models write has a plan, and a relation loaded in a loop is an N+1',
  async (database) => {
    await database.bare('CREATE TABLE tag (id INTEGER PRIMARY KEY, note_id INTEGER, label VARCHAR(20))');
    await database.bare("INSERT INTO tag VALUES (1, 1, 'red')");
    const { orm, admin, plan } = await profiled(database);
    class Note {}
    class Tag {}
    const tags = () => hasMany(() => Tag, 'noteId');
    defineModel(Note, { relations: { tags: tags(), red: tags(), newest: tags() } } as never);
    defineModel(Tag, { relations: { note: belongsTo(() => Note, 'noteId') } } as never);
    const notes = orm.repository<Record<string, never>>(Note as never);

    await orm.withTenant('acme', async () => {
      for (const note of await notes.find({ limit: 6, offset: 3, orderBy: { body: 'desc' } } as never))
        await notes.getRelated(note, 'tags');
      const include = { tags: { include: { note: true } }, red: { where: { label: 'red' } }, newest: { limit: 2 } };
      await notes.find({
        where: { id: op.in([1, 2, 3]), body: op.contains('note'), tags: op.some({}) },
        include,
      } as never);
      await Promise.all([notes.get(50 as never), notes.get(51 as never), notes.get(52 as never), notes.count()]);
    });

    const [summary] = (await admin.ask('GET /api/profiles')).items;
    const { statements, repeats } = await admin.ask('GET /api/profiles/:id', { params: [summary!.id] });
    const shapes = new Set(statements.map(({ shape }) => shape));
    expect(shapes.size).toBeGreaterThan(5);
    for (const id of shapes) expect((await plan({ id })).lines).not.toHaveLength(0);
    expect(repeats).toMatchObject([{ count: 6, caller: expect.stringContaining('plans.test.ts:') }]);
  },
);

onEngines(['postgres'], 'a plan does not run its SELECT', async (database) => {
  const { sent, plan } = await profiled(database);
  await database.bare('CREATE SEQUENCE calls');

  await plan(await sent('SELECT nextval(?)', ['calls']));
  expect(await database.bare('SELECT last_value::int AS n FROM calls')).toEqual([{ n: 1 }]);
  expect((await sent('WITH gone AS (DELETE FROM note WHERE id = 5 RETURNING id) SELECT * FROM gone')).explainable).toBe(
    false,
  );
});

onEngines(['mysql'], 'a SELECT with a function that the optimizer might call has no plan', async (database) => {
  const { sent } = await profiled(database);

  expect((await sent('SELECT * FROM note WHERE id = (SELECT SLEEP(?))', [0])).explainable).toBe(false);
});

test.skipIf(!hasEngine('postgres'))(
  'tenants with a schema each share a shape, and each gets its own plan',
  async () => {
    const { serverUrl, name, bare } = await databaseForTest('postgres');
    for (const id of ['acme', 'bolt']) await bare(`CREATE SCHEMA ${id}; CREATE TABLE ${id}.note (id int)`);
    await bare('CREATE UNIQUE INDEX only_in_bolt ON bolt.note (id)');
    const tenants = ['acme', 'bolt'].map((id) => ({ id, database: name, schema: id }));
    const orm = await ormFor({ servers: { main: serverUrl }, tenants, profiler: true });
    const admin = await adminFor(orm);
    for (const { id } of tenants)
      await orm.withTenant(id, () => orm.db.fetchAll(`SELECT id FROM "${id}"."note" WHERE id = ?`, [1]));

    const { items } = await admin.ask('GET /api/statements', { query: { search: '"note"' } });
    expect(items).toMatchObject([{ sql: 'SELECT id FROM "note" WHERE id = ?', count: 2 }]);
    const planOf = async (tenant: string) =>
      (await admin.ask('GET /api/statements/:id/plan', { params: [items[0]!.id], query: { tenant } })).lines.join();
    expect(await planOf('bolt')).toContain('only_in_bolt');
    expect(await planOf('acme')).toContain('Seq Scan');
  },
);
