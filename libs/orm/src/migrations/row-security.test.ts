import { bareQuery, hasEngine, hasPgBouncer } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import type { Orm } from '..';
import { eventually, ormForTest } from '../test-support/fleet';
import { securedFleet } from '../test-support/secured-fleet';

const TAG = `CREATE TABLE tag (note_id INTEGER REFERENCES note INITIALLY DEFERRED, tenant_id TEXT NOT NULL)`;
const SHOUT = 'UPDATE note SET text = upper(text)';
const NOTES = 'SELECT text FROM note ORDER BY id';
const code = (body: string, transaction = true) =>
  `export const transaction = ${transaction}; export async function up(db) { ${body} }`;
const migrate = async (orm: Orm) => (await orm.migrations.run()).tenants[0];

async function expectSecured({ orm, url, column, role }: Awaited<ReturnType<typeof securedFleet>>) {
  expect(await orm.tenants.checkRowSecurity()).toMatchObject([{ problems: [] }]);
  expect(await bareQuery(url, 'SELECT * FROM tag')).toEqual([]);
  const truncatable = `SELECT relname FROM pg_class WHERE relrowsecurity AND has_table_privilege('${role}', oid, 'TRUNCATE')`;
  expect(await column(truncatable)).toEqual([]);
}

describe.skipIf(!hasEngine('postgres'))('a migration under row-level security', () => {
  for (const pooled of [false, true]) {
    test.skipIf(pooled && !hasPgBouncer)(
      `moves every tenant's data, up and down${pooled ? ', through PgBouncer' : ''}`,
      async () => {
        const fleet = await securedFleet({ pooled, setUp: TAG });
        const move = (from: string, to: string) =>
          `ALTER TABLE note ADD ${to} TEXT; UPDATE note SET ${to} = ${from}; ALTER TABLE note DROP ${from};`;
        fleet.write({
          '1_move.sql': `${move('text', 'body')} INSERT INTO tag SELECT id, tenant_id FROM note; ALTER TABLE note RENAME TO memo;`,
          '1_move.down.sql': `ALTER TABLE memo RENAME TO note; ${move('body', 'text')} DELETE FROM tag;`,
        });

        expect(await migrate(fleet.orm)).toMatchObject({ error: null });
        expect(await fleet.column('SELECT body FROM memo ORDER BY id')).toEqual(['acme', 'bolt']);
        expect(await fleet.column('SELECT tenant_id FROM tag ORDER BY 1')).toEqual(['acme', 'bolt']);
        await expectSecured(fleet);

        expect((await fleet.orm.migrations.down()).tenants[0]).toMatchObject({ error: null });
        expect(await fleet.column(NOTES)).toEqual(['acme', 'bolt']);
        expect(await fleet.column('SELECT * FROM tag')).toEqual([]);
        await expectSecured(fleet);
      },
    );
  }

  test("reaches every tenant's rows, however it is written", async () => {
    const fleet = await securedFleet({ setUp: TAG });
    const ADD = `UPDATE note SET text = text || '+'`;
    const calls = [
      `await db.execute("${ADD}")`,
      `await Promise.all([1, 2].map((id) => db.execute("${ADD} WHERE id = ?", [id])))`,
      `for (const { id, text } of await db.fetchAll('SELECT * FROM note')) await db.update('note', { text: text + '+' }, { id })`,
      `for await (const { id } of db.stream('SELECT id FROM note')) await db.execute("${ADD} WHERE id = ?", [id])`,
      `await db.transaction(async (tx) => { await tx.insert('tag', { note_id: 9, tenant_id: 'x' }); await tx.execute("${ADD}"); await tx.execute('DELETE FROM tag') })`,
      `const tx = await db.begin(); await tx.run((same) => same.execute("${ADD}")); await tx.commit()`,
      `await db.transaction(async () => { await db.execute("${ADD}"); throw 1 }).catch(() => db.execute("${ADD}"))`,
    ];
    const files = [
      ['sql', `SAVEPOINT s; ${ADD}; ROLLBACK TO s; ${ADD};`],
      ['sql', `-- tenon:no-transaction\n${ADD}; CREATE INDEX CONCURRENTLY by_text ON note (text);`],
      ['sql', `DO $$ BEGIN ${ADD}; EXCEPTION WHEN OTHERS THEN NULL; END $$;`],
      ['sql', `CREATE VIEW every_note AS SELECT * FROM note; UPDATE every_note SET text = text || '+';`],
      ['sql', `CREATE TEMP TABLE copy AS TABLE note; TRUNCATE note CASCADE; INSERT INTO note TABLE copy; ${ADD};`],
      ['sql', `ALTER TABLE note NO FORCE ROW LEVEL SECURITY; ${ADD}; ALTER TABLE note FORCE ROW LEVEL SECURITY;`],
      ...[true, false].flatMap((transaction) => calls.map((body) => ['mjs', code(body, transaction)])),
      [
        'sql',
        `CREATE FUNCTION quiet() RETURNS void LANGUAGE plpgsql AS $$ BEGIN ${ADD}; EXCEPTION WHEN OTHERS THEN NULL; END $$; SELECT quiet();`,
      ],
      ['sql', 'SELECT quiet();'],
    ];

    for (const [at, [type, text]] of files.entries()) {
      fleet.write({ [`${at + 1}_add.${type}`]: text });
      expect(await migrate(fleet.orm), text).toMatchObject({ error: null });
      expect(await fleet.column(NOTES), text).toEqual(['acme', 'bolt'].map((id) => id + '+'.repeat(at + 1)));
      await expectSecured(fleet);
    }
  });

  test('does so too from a configuration that does not mention the policies', async () => {
    const { options, url, write, column } = await securedFleet();
    write({ '1_shout.sql': SHOUT });

    expect(await migrate(await ormForTest({ ...options, servers: { main: url } }))).toMatchObject({ error: null });
    expect(await column(NOTES)).toEqual(['ACME', 'BOLT']);
  });

  test('fails, and changes nothing, where it cannot do right by every tenant', async () => {
    const fleet = await securedFleet({ setUp: `${TAG}; CREATE TABLE country (name TEXT PRIMARY KEY)` });
    await fleet.bare(`CREATE TABLE others (tenant_id TEXT); GRANT ALL ON others TO ${fleet.role};
      ALTER TABLE others ENABLE ROW LEVEL SECURITY`);
    const failures = [
      [`${SHOUT}; SELECT 1 / 0;`, /division by zero/],
      [`${SHOUT}; INSERT INTO tag (note_id) SELECT id FROM note;`, /^NOT_NULL_VIOLATION/],
      [
        `INSERT INTO country VALUES ('acme'); ALTER TABLE note ADD FOREIGN KEY (text) REFERENCES country;`,
        /^FOREIGN_KEY/,
      ],
      [`${SHOUT}; DELETE FROM others;`, /does not own "others"/],
      [`SET LOCAL row_security = on; ${SHOUT};`, /^INVALID_MIGRATION.*row_security/],
      [`DO $$ BEGIN PERFORM set_config('tenon.tenant', 'acme', true); ${SHOUT}; END $$;`, /^INVALID_MIGRATION/],
      [`DO $$ BEGIN ${SHOUT}; COMMIT; END $$;`, /^INVALID_MIGRATION.*commits/],
    ] as const;

    for (const [text, error] of failures) {
      fleet.write({ '1_fails.sql': text });
      expect(await migrate(fleet.orm), text).toMatchObject({ error: expect.stringMatching(error) });
      expect(await fleet.column(NOTES)).toEqual(['acme', 'bolt']);
    }
    await fleet.bare('DROP TABLE others');
    await expectSecured(fleet);
  });

  test('locks only the tables that it uses, shows requests no foreign row, and leaves none exposed if it dies', async () => {
    const fleet = await securedFleet({ setUp: TAG });
    const { orm, column } = fleet;
    const app = await ormForTest(fleet.options);
    const read = (sql: string) => app.withTenant('bolt', () => app.db.fetchAll(sql));
    const waiting = (event: string) =>
      `FROM pg_stat_activity WHERE datname = current_database() AND wait_event = '${event}'`;
    const waitFor = (event: string) =>
      eventually(async () => expect(await column(`SELECT pid ${waiting(event)}`)).toHaveLength(1));
    fleet.write({ '1_slow.sql': `${SHOUT}; SELECT pg_sleep(60);` });

    const migrating = migrate(orm);
    await waitFor('PgSleep');
    expect(await read('SELECT * FROM tag')).toEqual([]);
    const reading = read(NOTES);
    await waitFor('relation');
    await column(`SELECT pg_terminate_backend(pid) ${waiting('PgSleep')}`);

    expect(await migrating).toMatchObject({ status: 'failed' });
    expect(await reading).toEqual([{ text: 'bolt' }]);
    await expectSecured(fleet);
  });
});
