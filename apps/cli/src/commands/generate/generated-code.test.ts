import { modelsFromSnapshot } from '@tenon/codegen';
import { connect } from '@tenon/database';
import { definitionOf } from '@tenon/model-mapping';
import { databaseForTest, ENGINES, hasEngine, hasSamples, loadSample } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { runTenon } from '../../test-support/run-tenon';
import { compile, loadAll, userProject } from './test-support/user-project';

async function expectWorkingModels({ url, bare }, type: 'module' | 'commonjs', settings: object) {
  const db = await connect(url);
  onTestFinished(() => db.close());
  const snapshot = await db.schema.snapshot();
  const cwd = userProject(type);

  expect(await runTenon(['generate', url, '--out', 'models'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(compile(cwd, settings)).toEqual([]);

  // By the names of the models made in memory, which must be the same.
  const relations = modelsFromSnapshot(snapshot).map((model) => [
    model.name,
    definitionOf(model).relations.map(({ name }) => name),
  ]);
  const counts = [];
  for (const { name } of [...snapshot.tables, ...snapshot.views])
    counts.push([name, Number((await bare(`SELECT COUNT(*) AS n FROM ${db.dialect.quote(name)}`))[0].n)]);
  expect(await loadAll(cwd, url, Object.fromEntries(relations))).toEqual({
    rows: Object.fromEntries(counts),
    writes: [],
  });
  return cwd;
}

for (const sample of ['chinook', 'sakila'] as const) {
  for (const engine of ENGINES) {
    test.skipIf(!hasSamples || !hasEngine(engine))(
      `the models of ${sample} compile, load every row and write none back [${engine}]`,
      async () => {
        const database = await databaseForTest(engine);
        await loadSample(sample, database);
        await expectWorkingModels(database, 'commonjs', { experimentalDecorators: true });
      },
      180_000,
    );
  }
}

const TABLES = [
  ...['Model', 'table', 'date', 'object', 'symbol', 'index', 'models', 'class', 'con', 'related', 'exports', 'string'],
  ...[
    'user_role',
    'UserRole',
    'user role',
    '2024 sales',
    '???',
    '顧客',
    "it's",
    'a"b\\c',
    '../up',
    'two\nlines\u2028*/',
  ],
  'x'.repeat(300),
];
const COLUMNS = [
  ...['save', 'delete', 'changes', 'constructor', '__proto__', 'toString', 'toJSON', 'prototype', 'then', 'validation'],
  ...[
    'static',
    'get',
    'declare',
    'readonly',
    'accessor',
    'class',
    'name',
    'user_id',
    'userId',
    'user id',
    'save_value',
  ],
  ...['1st', '42', '%', '#', 'größe', '名前', 'm²', "o'clock", 'back\\slash', 'line\nfeed', '${x}', 'hub'],
];

async function awkwardDatabase() {
  const database = await databaseForTest('sqlite');
  const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
  const tables = TABLES.map(
    (
      name,
    ) => `CREATE TABLE ${quoted(name)} (id INTEGER PRIMARY KEY, hub_id INTEGER REFERENCES hub, at DATETIME, b BLOB);
      INSERT INTO ${quoted(name)} VALUES (1, 1, '2026-01-02 03:04:05', x'00');`,
  );
  await database.bare(`
    CREATE TABLE hub (id INTEGER PRIMARY KEY, ${COLUMNS.map((name) => `${quoted(name)} INTEGER REFERENCES hub`).join()});
    INSERT INTO hub VALUES (1, ${COLUMNS.map(() => 1).join()});
    ${tables.join('')}
    CREATE TABLE "a-b" ("1" INTEGER REFERENCES hub, "delete" INTEGER REFERENCES hub, PRIMARY KEY ("1", "delete"));
    CREATE TABLE keyless (anything, lost_id INTEGER REFERENCES nowhere (id), odd_id INTEGER REFERENCES "a-b" (nothing_));
    PRAGMA foreign_keys = OFF;
    INSERT INTO "a-b" VALUES (1, 1);
    INSERT INTO keyless VALUES (1, 1, 1), (1, 1, 1);
    CREATE VIEW "hub view" AS SELECT id, id, count(*) FROM hub;`);
  return database;
}

const LEGACY = { experimentalDecorators: true, emitDecoratorMetadata: true };

test.each([
  ['module', { ...LEGACY, useDefineForClassFields: true, verbatimModuleSyntax: true }],
  ['commonjs', { ...LEGACY, useDefineForClassFields: false }],
  ['module', { useDefineForClassFields: false }],
  ['commonjs', { useDefineForClassFields: true }],
] as const)('models compile and run whatever the tables and columns are called: %s %j', async (type, settings) => {
  const database = await awkwardDatabase();
  const cwd = await expectWorkingModels(database, type, settings);

  expect(await runTenon(['generate', database.url, '--out', 'models', '--check'], { cwd })).toMatchObject({ code: 0 });
});
