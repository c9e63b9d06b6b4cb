import type { Database } from '@tenon/database';
import { eachEngine, onEngines } from '@tenon/testing';
import { expect } from 'vitest';
import { MigrationSet } from '../files/migration-set';
import { Migrator } from './migrator';

const FILES = {
  '1_notes.sql': 'CREATE TABLE notes (id INTEGER PRIMARY KEY);',
  '2_first.sql': 'INSERT INTO notes VALUES (1);',
  '2_first.down.sql': 'DELETE FROM notes WHERE id = 1;',
  '10_second.sql': 'INSERT INTO notes VALUES (2);',
  '10_second.down.sql': 'DELETE FROM notes WHERE id = 2;',
};

function migratorOf(db: Database, files: Record<string, string> = FILES, dryRun = false) {
  const set = new MigrationSet(Object.entries(files).map(([file, text]) => ({ file, text, load: async () => ({}) })));
  return new Migrator(db, set, { dryRun, lockTimeout: 3000, waitTimeout: 10_000 });
}

async function all(steps: AsyncIterable<string>) {
  const names = [];
  for await (const name of steps) names.push(name);
  return names;
}

const idsIn = async (db: Database) =>
  (await db.fetchAll<{ id: number }>('SELECT id FROM notes ORDER BY id')).map(({ id }) => Number(id));

eachEngine('migrations are applied once in the order of their numbers, and undone in reverse', async ({ db }) => {
  const migrator = migratorOf(db);

  expect(await all(migrator.up('2'))).toEqual(['1_notes', '2_first']);
  expect(await migrator.status()).toMatchObject({ applied: ['1_notes', '2_first'], pending: ['10_second'] });
  expect(await all(migrator.up())).toEqual(['10_second']);
  expect(await all(migrator.up())).toEqual([]);
  expect(await idsIn(db)).toEqual([1, 2]);

  expect(await all(migrator.down('1'))).toEqual(['10_second', '2_first']);
  expect(await idsIn(db)).toEqual([]);
});

eachEngine('a migration that fails is recorded, and can be corrected and run again', async ({ db }) => {
  const broken = migratorOf(db, { ...FILES, '2_first.sql': 'INSERT INTO nowhere VALUES (1);' });

  await expect(all(broken.up())).rejects.toThrow('2_first.sql');
  expect(await broken.status()).toMatchObject({
    applied: ['1_notes'],
    unfinished: { name: '2_first', direction: 'up', partial: false },
  });

  expect(await all(migratorOf(db).up())).toEqual(['2_first', '10_second']);
});

eachEngine('two runs at once apply each migration once between them', async ({ db }) => {
  const runs = await Promise.all([all(migratorOf(db).up()), all(migratorOf(db).up())]);

  expect(runs.flat().sort()).toEqual(['10_second', '1_notes', '2_first']);
  expect(await idsIn(db)).toEqual([1, 2]);
});

onEngines(['sqlite'], 'an applied migration that was edited stops a run until it is repaired', async ({ db }) => {
  await all(migratorOf(db).up('2'));
  const edited = migratorOf(db, { ...FILES, '2_first.sql': 'INSERT INTO notes VALUES (7);' });

  await expect(all(edited.up())).rejects.toThrow('2_first was edited after being applied');
  expect(await all(edited.repair())).toEqual(['2_first']);
  expect(await all(edited.up())).toEqual(['10_second']);
  expect(await idsIn(db)).toEqual([1, 2]);
});

onEngines(['sqlite'], 'a dry run writes nothing, and a baseline writes only the history', async ({ db }) => {
  expect(await all(migratorOf(db, FILES, true).up())).toHaveLength(3);
  expect(await db.schema.tableExists('tenon_migrations')).toBe(false);

  expect(await all(migratorOf(db).baseline('1'))).toEqual(['1_notes']);
  expect(await db.schema.tableExists('notes')).toBe(false);
  expect(await migratorOf(db, {}).status()).toMatchObject({ applied: ['1_notes'], unknown: ['1_notes'] });
});
