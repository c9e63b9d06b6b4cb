import { bareQuery, ENGINES, hasEngine, hasPgBouncer, servers, startPgBouncer, uniqueName } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createOrm } from '../index';
import { failure, fleetOf, Note, ormForTest } from '../test-support/fleet';

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(`raw SQL in shared tables needs an opt-in, for that tenant [${engine}]`, async () => {
    const { options, textsOf } = await fleetOf(engine, 'shared');
    const [orm, trusting] = [await ormForTest(options), await ormForTest({ ...options, allowRawSql: true })];
    const { db } = orm;
    const count = () => db.fetchColumn('SELECT COUNT(*) FROM note');
    const calls = [
      count,
      () => db.query('SELECT * FROM note'),
      () => db.stream('SELECT * FROM note').next(),
      () => db.execute('DELETE FROM note'),
      () => db.insert('note', { id: 3, text: 'x', tenant_id: 'bolt' }),
      () => db.update('note', { text: 'x' }, { id: 2 }),
      () => db.delete('note', { id: 2 }),
      () => db.schema.dropTable('note'),
      () => db.transaction((transaction) => transaction.execute('DELETE FROM note')),
      () => orm.withRawSql(() => orm.withTenant('bolt', count)),
    ];

    for (const call of calls) {
      await expect(orm.withTenant('acme', call), String(call)).rejects.toMatchObject(
        failure('CROSS_TENANT', /withRawSql/),
      );
    }
    expect(await textsOf('bolt')).toEqual(['bolt']);
    expect(await orm.withTenant('acme', () => orm.withRawSql(count))).toBe(2);
    expect(await trusting.withTenant('acme', () => trusting.db.fetchColumn('SELECT COUNT(*) FROM note'))).toBe(2);
  });
}

test('an engine without row-level security says so', async () => {
  const { options } = await fleetOf('sqlite', 'shared');
  const main = { url: options.servers.main, rowSecurity: true };

  await expect(createOrm({ ...options, servers: { main } })).rejects.toMatchObject(
    failure('INVALID_CONFIG', /no row-level security/),
  );
});

describe.skipIf(!hasEngine('postgres'))('with row-level security', () => {
  /** An ordinary role owns the shared table. */
  async function securedFleet({ pooled = false } = {}) {
    const role = uniqueName();
    await bareQuery(servers.postgres!, `CREATE USER ${role} PASSWORD 'secret'`);
    onTestFinished(async () => void (await bareQuery(servers.postgres!, `DROP USER ${role}`)));
    const fleet = await fleetOf('postgres', 'shared');
    await fleet.bare('acme', `ALTER TABLE note OWNER TO ${role}`);
    const login = { username: role, password: 'secret', pathname: fleet.options.tenants[0].database };
    let url = Object.assign(new URL(servers.postgres!), login).href;
    if (pooled) {
      const bouncer = await startPgBouncer(url);
      onTestFinished(bouncer.stop);
      url = bouncer.url;
    }
    const orm = await ormForTest({ ...fleet.options, servers: { main: { url, rowSecurity: true } } });
    const read = (id: string) => orm.withTenant(id, () => orm.db.fetchAll('SELECT text FROM note ORDER BY id'));
    return { ...fleet, orm, read, role, url };
  }

  for (const pooled of [false, true]) {
    test.skipIf(pooled && !hasPgBouncer)(
      `raw SQL is held to its tenant${pooled ? ', through PgBouncer' : ''}`,
      async () => {
        const { orm, read, textsOf, url } = await securedFleet({ pooled });
        await expect(read('acme')).rejects.toMatchObject(failure('CROSS_TENANT', /"note" has no policy/));

        expect(await orm.tenants.enableRowSecurity()).toMatchObject([{ tables: ['note'], problems: [] }]);
        await orm.withTenant('acme', async () => {
          await orm.db.execute(`INSERT INTO note (id, text) VALUES (3, 'new')`);
          await orm.db.transaction(() => orm.db.execute(`UPDATE note SET text = text || '!'`));
          await expect(orm.db.execute(`INSERT INTO note VALUES (4, 'planted', 'bolt')`)).rejects.toThrow(
            /row-level security/,
          );
          await expect(orm.db.execute(`UPDATE note SET tenant_id = 'bolt'`)).rejects.toThrow(/row-level security/);
        });

        expect(await read('bolt')).toEqual([{ text: 'bolt' }]);
        expect([await textsOf('acme'), await textsOf('bolt')]).toEqual([['acme!', 'new!'], ['bolt']]);
        expect(await bareQuery(url, 'SELECT * FROM note')).toEqual([]);
      },
    );
  }

  test('models work under the policies', async () => {
    const { orm, textsOf } = await securedFleet();
    await orm.tenants.enableRowSecurity();
    const notes = orm.repository(Note);

    await orm.withTenant('bolt', async () => {
      await notes.save(notes.create({ id: 3, text: 'new' }));
      expect(await notes.count()).toBe(2);
    });
    expect(await textsOf('bolt')).toEqual(['bolt', 'new']);
  });

  test.each([
    ['ALTER TABLE note DISABLE ROW LEVEL SECURITY', /has no policy/],
    ['ALTER TABLE note NO FORCE ROW LEVEL SECURITY', /does not force/],
    ['CREATE POLICY everyone ON note USING (true)', /is permissive/],
    ['CREATE VIEW all_notes AS SELECT * FROM note; GRANT SELECT ON all_notes TO PUBLIC', /view "all_notes"/],
    ['ALTER USER $role BYPASSRLS', /BYPASSRLS/],
  ])('raw SQL is refused after %s', async (change, problem) => {
    const { orm, read, bare, role } = await securedFleet();
    await orm.tenants.enableRowSecurity('acme');

    await bare('acme', change.replace('$role', role));

    expect(await orm.tenants.checkRowSecurity()).toMatchObject([{ problems: [expect.stringMatching(problem)] }]);
    await expect(read('acme')).rejects.toMatchObject(failure('CROSS_TENANT', problem));
  });
});
