import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { engines, fleetOn } from './test-support/fleet';

const FILES = {
  '001_note.sql': 'CREATE TABLE note (\n  id int\n);\n',
  '001_note.down.sql': 'DROP TABLE note',
  '002_tag.ts': `import type { Database } from 'tenon-orm';
    export const up = (db: Database) => db.schema.createTable('tag', { columns: [{ name: 'id', type: 'integer' }] });
    export const down = (db: Database) => db.schema.dropTable('tag');`,
};

describe.each(engines)('on %s', (engine) => {
  test('a migration is applied once, and its record stays out of the fingerprint', async () => {
    const { orm, run, bare } = await fleetOn(engine, ['acme', 'bolt'], { '001_note.sql': FILES['001_note.sql'] });
    await bare('bolt', FILES['001_note.sql']);
    const fingerprint = (id: string) => orm.withTenant(id, async () => (await orm.db.schema.snapshot()).fingerprint);

    expect((await run({ tenants: ['acme'] })).applied).toEqual(['001_note']);
    expect(await run({ tenants: ['acme'] })).toMatchObject({ status: 'ok', applied: [] });
    expect(await fingerprint('acme')).toBe(await fingerprint('bolt'));
  });

  test('a history in format 1 is read, and a later format is refused', async () => {
    const { run, bare } = await fleetOn(engine, ['acme'], { '001_start.sql': 'SELECT 1;\n' });
    await bare(
      'acme',
      `CREATE TABLE tenon_migrations (version varchar(30) PRIMARY KEY, name text, checksum varchar(64),
         state varchar(16), progress text, error text, changed_at varchar(24), format integer);
       INSERT INTO tenon_migrations VALUES ('1', '001_start', '17db4fd369edb9244b9f91d9aeed145c3d04ad8ba6e95d06247f07a63527d11a',
         'applied', NULL, NULL, '2026-12-21T09:00:00.000Z', 1)`,
    );
    expect(await run()).toMatchObject({ status: 'ok', applied: [] });

    await bare('acme', 'UPDATE tenon_migrations SET format = 2');
    expect((await run()).error).toMatch(/^UNSUPPORTED: .*format 2.*Upgrade Tenon/);
  });

  test('an edit to an applied migration stops the run until it is accepted; new line ends are none', async () => {
    const { orm, run, write } = await fleetOn(engine, ['acme'], FILES);
    await run({ to: 1 });

    write({ '001_note.sql': `\uFEFF${FILES['001_note.sql'].replaceAll('\n', '\r\n')}` });
    expect(await orm.migrations.status()).toMatchObject([
      { state: 'pending', applied: ['001_note'], pending: ['002_tag'] },
    ]);

    write({ '001_note.sql': 'CREATE TABLE note (id bigint)' });
    expect(await orm.migrations.status()).toMatchObject([{ state: 'edited', edited: ['001_note'] }]);
    expect(await run()).toMatchObject({ applied: [], error: expect.stringContaining('001_note was edited') });

    await orm.migrations.repair();
    expect((await run()).applied).toEqual(['002_tag']);
  });

  test('a dry run and a status write nothing', async () => {
    const { orm, run } = await fleetOn(engine, ['acme'], FILES);

    expect((await run({ dryRun: true })).applied).toEqual(['001_note', '002_tag']);
    await orm.migrations.status();
    await orm.migrations.baseline({ dryRun: true });

    expect(await orm.withTenant('acme', () => orm.db.schema.listTables())).toEqual([]);
  });

  test('a baseline marks migrations and runs none', async () => {
    const { orm, run, bare, column, tables } = await fleetOn(engine, ['acme'], FILES);
    await bare('acme', 'CREATE TABLE note (id int); INSERT INTO note VALUES (7)');

    expect((await orm.migrations.baseline({ to: '001_note' })).tenants[0].applied).toEqual(['001_note']);

    expect((await run()).applied).toEqual(['002_tag']);
    expect(await tables('acme')).toEqual(['note', 'tag']);
    expect(await column('acme', 'SELECT id FROM note')).toEqual(['7']);
  });

  test("down takes back the fleet's newest migration, and spares a tenant that is behind", async () => {
    const { orm, run, tables } = await fleetOn(engine, ['acme', 'bolt'], FILES);
    await run({ to: 1 });
    await run({ tenants: ['acme'] });

    expect((await orm.migrations.down()).tenants).toMatchObject([{ reverted: ['002_tag'] }, { reverted: [] }]);
    expect([await tables('acme'), await tables('bolt')]).toEqual([['note'], ['note']]);

    await orm.migrations.down({ to: 0 });
    expect(await tables('acme')).toEqual([]);
    expect((await run()).applied).toEqual(['001_note', '002_tag']);
  });
});

test('down undoes nothing unless it can undo all', async () => {
  const { orm, run, folder, tables } = await fleetOn('sqlite', ['acme'], FILES);
  await run();
  rmSync(join(folder, '001_note.down.sql'));

  expect((await orm.migrations.down({ to: 0 })).tenants[0].error).toMatch(/001_note cannot be undone/);
  expect(await tables('acme')).toEqual(['note', 'tag']);
});

test('a migration that was merged late is applied, and one that has left the folder is reported', async () => {
  const { orm, run, write, folder } = await fleetOn('sqlite', ['acme'], { '005_late.sql': 'SELECT 1' });
  await run();
  write(FILES);
  rmSync(join(folder, '005_late.sql'));

  expect((await run()).applied).toEqual(['001_note', '002_tag']);
  expect(await orm.migrations.status()).toMatchObject([{ state: 'current', unknown: ['005_late'] }]);
});
