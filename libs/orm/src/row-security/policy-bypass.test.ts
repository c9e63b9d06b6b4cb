import { bareQuery, hasEngine } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { failure, ormForTest, warningsForTest } from '../test-support/fleet';
import { securedFleet } from '../test-support/secured-fleet';

const COUNTRY = `CREATE TABLE country (id INTEGER PRIMARY KEY); CREATE TABLE city (id INTEGER);
  ALTER TABLE note ADD country_id INTEGER REFERENCES country`;
const WIPE = `CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'TRUNCATE note'`;
const TRUNCATES = [
  'TRUNCATE note',
  'SELECT 1; /* x */ truncate table public."note"',
  'DO $$ BEGIN TRUNCATE note; END $$',
  `DO 'BEGIN EXECUTE ''TRUNCATE note''; END'`,
  'GRANT TRUNCATE ON note TO CURRENT_USER; TRUNCATE note',
];
const COUNT = 'SELECT count(*)::int FROM note';

describe.skipIf(!hasEngine('postgres'))('under row-level security', () => {
  test('a tenant cannot truncate a shared table, even with an opt-in', async () => {
    const { orm, column, url } = await securedFleet({ setUp: `${COUNTRY}; ${WIPE}` });
    const run = (sql: string) => orm.withTenant('acme', () => orm.withRawSql(() => orm.db.execute(sql)));

    for (const sql of TRUNCATES) await expect(run(sql), sql).rejects.toMatchObject(failure('CROSS_TENANT', /DELETE/));
    await expect(orm.withTenant('acme', () => orm.db.stream('TRUNCATE note').next())).rejects.toThrow(/DELETE/);
    for (const sql of [
      'SELECT wipe()',
      'TRUNCATE country CASCADE',
      `DO $$ BEGIN EXECUTE 'TRUN' || 'CATE note'; END $$`,
    ]) {
      await expect(run(sql), sql).rejects.toThrow(/permission denied for table note/);
    }
    await expect(bareQuery(url, 'TRUNCATE note')).rejects.toThrow(/permission denied/);

    await run('TRUNCATE city');
    await run(`UPDATE note SET text = 'TRUNCATE note'`);
    expect(await column('SELECT text FROM note ORDER BY id')).toEqual(['TRUNCATE note', 'bolt']);
  });

  test('tables that an earlier release secured go on working, and are not truncated either', async () => {
    const { options, bare, column, role } = await securedFleet({ setUp: COUNTRY });
    await bare(`GRANT TRUNCATE ON note TO ${role}`);
    const warnings = warningsForTest();
    const orm = await ormForTest(options);
    const run = (sql: string) => orm.withTenant('acme', () => orm.db.fetchColumn(sql));

    expect(await run(COUNT)).toBe(1);
    for (const sql of [...TRUNCATES, 'TRUNCATE country CASCADE', WIPE]) {
      await expect(run(sql), sql).rejects.toMatchObject(failure('CROSS_TENANT'));
    }
    await bare(WIPE);
    expect(await orm.tenants.checkRowSecurity()).toMatchObject([{ problems: [expect.stringMatching(/"wipe"/)] }]);
    expect(await orm.tenants.enableRowSecurity()).toMatchObject([{ problems: [] }]);
    expect(await column(COUNT)).toEqual([2]);
    expect(warnings).toEqual([expect.stringMatching(/"note".*tenon tenant secure/)]);
  });

  test("a schema change that destroys other tenants' data needs the opt-in", async () => {
    const { orm, column } = await securedFleet({ setUp: COUNTRY });
    const { db } = orm;
    const calls = [
      () => db.execute('DROP TABLE note'),
      () => db.execute('DROP TYPE IF EXISTS mood CASCADE'),
      () => db.execute('DROP OWNED BY CURRENT_USER'),
      () => db.execute('DO $$ BEGIN ALTER TABLE note DROP text; END $$'),
      () => db.execute(`ALTER TABLE note ALTER text TYPE text USING 'mine'`),
      () => db.execute('ALTER TABLE note NO FORCE ROW LEVEL SECURITY; DELETE FROM note'),
      () => db.schema.dropColumn('note', 'text'),
    ];

    for (const call of calls) {
      await expect(orm.withTenant<unknown>('acme', call), String(call)).rejects.toMatchObject(
        failure('CROSS_TENANT', /withRawSql/),
      );
    }
    await orm.withTenant('acme', async () => {
      await db.execute('CREATE TEMP TABLE mine AS SELECT * FROM note; DROP TABLE mine');
      await db.execute('ALTER TABLE note ALTER text DROP NOT NULL');
      await orm.withRawSql(() => db.schema.dropColumn('note', 'country_id'));
    });
    expect(await column('SELECT note::text FROM note ORDER BY id')).toEqual(['(1,acme,acme)', '(2,bolt,bolt)']);
  });

  test('a materialized view that copies a shared table through another view is found', async () => {
    const { orm } = await securedFleet({
      setUp: 'CREATE VIEW plain AS TABLE note; CREATE MATERIALIZED VIEW copy AS TABLE plain',
    });

    expect(await orm.tenants.checkRowSecurity()).toMatchObject([{ problems: [expect.stringMatching(/"copy"/)] }]);
  });
});
