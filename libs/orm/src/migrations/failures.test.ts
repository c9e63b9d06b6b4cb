import { connect } from '@tenon/database';
import { hasEngine } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { engines, fleetOn } from './test-support/fleet';

const HALFWAY = {
  sql: 'CREATE TABLE note (id int);\nINSERT INTO note VALUES (1);\nALTER TABLE gate ADD seen int;\nINSERT INTO note VALUES (2);',
  mjs: `export async function up(db) {
    await db.schema.createTable('note', { columns: [{ name: 'id', type: 'integer' }] });
    await db.insert('note', { id: 1 });
    await db.schema.addColumn('gate', { name: 'seen', type: 'integer' });
    await db.execute('INSERT INTO note VALUES (?)', [2]);
  }`,
};

describe.each(engines)('on %s', (engine) => {
  test.each(['sql', 'mjs'] as const)('a .%s migration that failed halfway ends as if it had run once', async (type) => {
    const { orm, run, bare, column, tables } = await fleetOn(engine, ['acme'], {
      [`001_start.${type}`]: HALFWAY[type],
    });
    const partial = engine === 'mysql';

    for (let attempt = 0; attempt < 2; attempt++) {
      expect((await run()).error).toMatch(
        type === 'sql' ? /^UNKNOWN_TABLE: 001_start.sql, line 3: / : /001_start.mjs: .*gate/,
      );
      expect(await tables('acme')).toEqual(partial ? ['note'] : []);
      expect(await orm.migrations.status()).toMatchObject([
        { state: 'unfinished', unfinished: { name: '001_start', partial } },
      ]);
    }
    await bare('acme', 'CREATE TABLE gate (id int)');

    expect((await run()).applied).toEqual(['001_start']);
    expect(await column('acme', 'SELECT id FROM note ORDER BY id')).toEqual(['1', '2']);
    expect(await orm.migrations.status()).toMatchObject([{ state: 'current' }]);
  });

  test('the statement that failed can be mended', async () => {
    const { run, write, column } = await fleetOn(engine, ['acme'], { '001_start.sql': HALFWAY.sql });
    await run();
    write({
      '001_start.sql': HALFWAY.sql
        .replace('TABLE gate ADD seen int', 'TABLE note RENAME COLUMN id TO n')
        .replace('(2)', '(3)'),
    });

    expect((await run()).error).toBeNull();
    expect(await column('acme', 'SELECT n FROM note ORDER BY n')).toEqual(['1', '3']);
  });

  test('three runners at once apply each migration once', async () => {
    const { open, column } = await fleetOn(engine, ['acme', 'bolt'], {
      '001_start.sql': 'CREATE TABLE note (id int); INSERT INTO note VALUES (1)',
      '002_more.mjs': "export const up = (db) => db.insert('note', { id: 2 })",
      '003_index.sql': 'CREATE INDEX by_id ON note (id)',
      '003_index.postgres.sql': 'CREATE INDEX CONCURRENTLY by_id ON note (id)',
    });
    const orms = [await open(), await open(), await open()];

    const outcomes = (await Promise.all(orms.map((orm) => orm.migrations.run()))).flatMap(({ tenants }) => tenants);

    expect(outcomes.map(({ error }) => error)).toEqual(Array(6).fill(null));
    expect(outcomes.flatMap(({ applied }) => applied)).toHaveLength(6);
    for (const id of ['acme', 'bolt']) expect(await column(id, 'SELECT id FROM note ORDER BY id')).toEqual(['1', '2']);
  });

  test.skipIf(engine === 'sqlite')('a migration gives up on a table that is in use', async () => {
    const { orm, run, bare } = await fleetOn(engine, ['acme'], { '001_start.sql': 'ALTER TABLE note ADD seen int' });
    await bare('acme', 'CREATE TABLE note (id int)');

    await orm.withTenant('acme', () =>
      orm.db.transaction(async () => {
        await orm.db.fetchAll('SELECT * FROM note');
        expect((await run({ lockTimeout: 50 })).error).toMatch(/^LOCK_TIMEOUT: 001_start.sql, line 1/);
      }),
    );

    expect((await run()).applied).toEqual(['001_start']);
  });

  test("a migration's code is held to the same rules as its SQL", async () => {
    const { run } = await fleetOn(engine, ['acme'], {
      '001_start.mjs': "export const up = (db) => db.execute('USE elsewhere')",
    });

    expect((await run()).error).toMatch(/^INVALID_MIGRATION: 001_start.mjs: .*outside the tenant/);
  });

  test.skipIf(engine === 'sqlite')("a migration's schema calls cannot name another tenant", async () => {
    const { run, write, options, tables } = await fleetOn(engine, ['acme', 'bolt']);
    const other = options.tenants[1].schema ?? options.tenants[1].database;
    const columns = "{ columns: [{ name: 'id', type: 'integer' }] }";
    write({
      '001_start.mjs': `export const up = (db) => db.schema.createTable('stray', ${columns}, { schema: '${other}' })`,
    });

    expect((await run()).error).toMatch(/^INVALID_MIGRATION: .*outside the tenant/);
    expect(await tables('bolt')).toEqual([]);
  });
});

describe.skipIf(!hasEngine('mysql'))('on MySQL', () => {
  test('an edit to the part that has run is refused, until the migration is begun anew', async () => {
    const { orm, run, write, bare } = await fleetOn('mysql', ['acme'], { '001_start.sql': HALFWAY.sql });
    await run();
    write({ '001_start.sql': 'CREATE TABLE note (id bigint)' });

    expect((await run()).error).toMatch(/has changed in the part that had already run/);

    await bare('acme', 'DROP TABLE note');
    await orm.migrations.repair({ restart: true });
    expect((await run()).applied).toEqual(['001_start']);
  });

  test('settings are made again for the statements that are left', async () => {
    const text = 'SET @n = 7; CREATE TABLE note (id int); ALTER TABLE gate ADD seen int; INSERT INTO note VALUES (@n)';
    const { run, bare, column } = await fleetOn('mysql', ['acme'], { '001_start.sql': text });
    await run();
    await bare('acme', 'CREATE TABLE gate (id int)');

    await run();

    expect(await column('acme', 'SELECT id FROM note')).toEqual(['7']);
  });

  test('a syntax error quotes only the statement', async () => {
    const { run } = await fleetOn('mysql', ['acme'], { '001_start.sql': 'CREATE TABEL note (id int)' });

    expect((await run()).error).toMatch(/near 'TABEL note \(id int\)' at line 1\.$/);
  });

  test('a run waits for another only as long as it is told to', async () => {
    const { run, url } = await fleetOn('mysql', ['acme'], { '001_start.sql': 'SELECT 1' });
    const other = await connect({ url: url('acme'), maxConnections: 1 });
    onTestFinished(() => other.close());
    await other.execute(other.dialect.migrations.lock(undefined)!.forSession);

    expect((await run({ waitTimeout: 30 })).error).toMatch(/^LOCK_TIMEOUT: Another run/);
  });
});

describe.skipIf(!hasEngine('postgres'))('on PostgreSQL', () => {
  const INDEX = 'CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS one_id ON note (id);';

  test('a file that mixes a concurrent index with other work must opt out of the transaction', async () => {
    const { run, write } = await fleetOn('postgres', ['acme'], {
      '001_start.sql': `CREATE TABLE note (id int);\n${INDEX}`,
    });
    expect((await run()).error).toMatch(/line 2: .* add the line -- tenon:no-transaction/);

    write({ '001_start.sql': `-- tenon:no-transaction\nCREATE TABLE note (id int);\n${INDEX}` });
    expect((await run()).applied).toEqual(['001_start']);
  });

  test('the invalid index that a failed build leaves is built again', async () => {
    const { run, bare, column } = await fleetOn('postgres', ['acme'], { '001_start.sql': INDEX });
    await bare('acme', 'CREATE TABLE note (id int); INSERT INTO note VALUES (1), (1)');
    expect((await run()).error).toMatch(/^UNIQUE_VIOLATION/);
    await bare('acme', 'DELETE FROM note');

    await run();

    expect(await column('acme', "SELECT indisvalid FROM pg_index WHERE indexrelid = 'one_id'::regclass")).toEqual([
      'true',
    ]);
  });

  test('code opts out too', async () => {
    const code = `export const transaction = false; export const up = (db) => db.execute('${INDEX}');`;
    const { run, bare } = await fleetOn('postgres', ['acme'], { '001_start.mjs': code });
    await bare('acme', 'CREATE TABLE note (id int)');

    expect((await run()).error).toBeNull();
  });
});

describe('on SQLite', () => {
  const FAMILY = `CREATE TABLE parent (id integer PRIMARY KEY); CREATE TABLE child (parent int REFERENCES parent ON DELETE CASCADE);
    INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1)`;
  const rebuild = (where: string) => `CREATE TABLE new_parent (id integer PRIMARY KEY, name text);
    INSERT INTO new_parent (id) SELECT id FROM parent WHERE ${where}; DROP TABLE parent; ALTER TABLE new_parent RENAME TO parent;`;

  test('rebuilding a table spares its children, and may leave no orphans', async () => {
    const { run, write, column } = await fleetOn('sqlite', ['acme'], {
      '1_start.sql': FAMILY,
      '2_name.sql': rebuild('false'),
    });
    expect((await run()).error).toMatch(/^FOREIGN_KEY_VIOLATION: 2_name.sql/);

    write({ '2_name.sql': rebuild('true') });
    expect((await run()).applied).toEqual(['2_name']);
    expect(await column('acme', 'SELECT parent FROM child')).toEqual(['1']);
  });
});
