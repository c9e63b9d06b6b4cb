import { onEngines } from '@tenon/testing';
import { expect } from 'vitest';

const FAMILY = `
  CREATE TABLE parent (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT COLLATE NOCASE UNIQUE ON CONFLICT IGNORE CHECK (name <> ''), age INT, loose,
    loud TEXT AS (upper(name)) STORED, boss INT REFERENCES parent ON DELETE CASCADE, favourite INT REFERENCES child ON DELETE SET NULL
  );
  CREATE TABLE child (id INTEGER PRIMARY KEY, parent INT REFERENCES Parent ON DELETE CASCADE);
  CREATE TABLE toy (name TEXT, child INT REFERENCES child ON DELETE SET NULL);
  CREATE TABLE pet (name TEXT PRIMARY KEY, parent INT REFERENCES parent ON DELETE RESTRICT) WITHOUT ROWID;
  CREATE TABLE audit (what TEXT);
  CREATE INDEX adults ON parent (lower(name)) WHERE age > 17;
  CREATE VIEW names AS SELECT name FROM parent;
  INSERT INTO parent (id, name, age, loose, boss) VALUES (1, 'Ann', 40, '007', NULL), (2, 'Bob', 9, 1.0, 1), (90, 'Gone', 1, 0, NULL);
  DELETE FROM parent WHERE id = 90;
  INSERT INTO child VALUES (5, 1), (6, 2);
  UPDATE parent SET favourite = 5;
  INSERT INTO toy (rowid, name, child) VALUES (33, 'ball', 5);
  INSERT INTO pet VALUES ('Rex', 1);
  PRAGMA foreign_keys = OFF;
  INSERT INTO toy (rowid, name, child) VALUES (44, 'orphaned long ago', 404);
  CREATE TRIGGER born AFTER INSERT ON parent BEGIN INSERT INTO audit VALUES ('born'); END;
  CREATE TRIGGER left_home AFTER DELETE ON child BEGIN INSERT INTO audit VALUES ('left'); END;`;

const CONTENTS = [
  "SELECT name, sql FROM sqlite_master WHERE name NOT IN ('parent', 'toy') ORDER BY name",
  'SELECT *, typeof(loose) FROM parent',
  'SELECT rowid, * FROM toy',
  ...['child', 'pet', 'audit', 'names', 'sqlite_sequence'].map((table) => `SELECT * FROM ${table}`),
];

for (const inTransaction of [false, true]) {
  onEngines(
    ['sqlite'],
    `a rebuild loses nothing ${inTransaction ? 'inside' : 'outside'} a transaction`,
    async ({ db, bare }) => {
      await bare(FAMILY);
      const contents = () => Promise.all(CONTENTS.map(bare));
      const [rows, table] = [await contents(), await db.schema.describeTable('parent')];
      const work = async () => {
        await db.schema.modifyColumn('parent', { name: 'name', type: 'varchar', size: 30 });
        await db.schema.modifyColumn('toy', { name: 'name', type: 'text', nullable: false });
        await expect(db.insert('child', { parent: 404 })).rejects.toMatchObject({ code: 'FOREIGN_KEY_VIOLATION' });
      };

      await (inTransaction ? db.transaction(work) : work());

      expect(await contents()).toEqual(rows);
      const widened = { type: 'varchar', nativeType: 'VARCHAR(30)', size: 30 };
      const columns = table.columns.map((column) => (column.name === 'name' ? { ...column, ...widened } : column));
      expect(await db.schema.describeTable('parent')).toEqual({ ...table, columns });
      await db.execute("INSERT INTO parent (name) VALUES ('Cy'), ('ANN')");
      expect(await bare('SELECT id, what FROM parent, audit WHERE id > 2')).toEqual([{ id: 91, what: 'born' }]);
    },
  );
}

onEngines(
  ['sqlite'],
  'a failed rebuild leaves the transaction as it was, foreign keys included',
  async ({ db, bare }) => {
    await bare(FAMILY);
    const before = await Promise.all(CONTENTS.map(bare));

    await db.transaction(async () => {
      const change = db.schema.modifyColumn('parent', { name: 'boss', type: 'integer', nullable: false });
      await expect(change).rejects.toMatchObject({ code: 'NOT_NULL_VIOLATION' });
      await expect(db.insert('child', { parent: 404 })).rejects.toMatchObject({ code: 'FOREIGN_KEY_VIOLATION' });
    });

    expect(await Promise.all(CONTENTS.map(bare))).toEqual(before);
  },
);

onEngines(
  ['sqlite'],
  'a column that a view or another table needs cannot be dropped',
  async ({ db: { schema }, bare }) => {
    await bare(FAMILY);
    const before = await schema.snapshot();

    await expect(schema.dropColumn('parent', 'name')).rejects.toThrow(/name/);
    await expect(schema.dropColumn('child', 'id')).rejects.toThrow(/foreign key/);

    expect(await schema.snapshot()).toEqual(before);
  },
);

onEngines(['sqlite'], 'a conflict clause drops no rows when values become equal', async ({ db, bare }) => {
  await bare("CREATE TABLE item (code TEXT UNIQUE ON CONFLICT REPLACE); INSERT INTO item VALUES ('1'), ('01')");

  await expect(db.schema.modifyColumn('item', { name: 'code', type: 'integer' })).rejects.toMatchObject({
    code: 'UNIQUE_VIOLATION',
  });

  expect(await bare('SELECT code FROM item')).toHaveLength(2);
});

onEngines(['sqlite'], 'a column that becomes the row id keeps its own values', async ({ db, bare }) => {
  await bare('CREATE TABLE item (id INTEGER); INSERT INTO item VALUES (20), (10)');

  await db.schema.addPrimaryKey('item', ['id']);

  expect(await bare('SELECT id FROM item')).toEqual([{ id: 10 }, { id: 20 }]);
});

onEngines(
  ['sqlite'],
  'a chain of cascades longer than the limit on recursion is rebuilt in a transaction',
  async ({ db, bare }) => {
    await bare(`
    CREATE TABLE link (id INTEGER PRIMARY KEY, up INT REFERENCES link ON DELETE CASCADE, a INT);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1500) INSERT INTO link SELECT i, nullif(i - 1, 0), 1 FROM n`);

    await db.transaction(() => db.schema.modifyColumn('link', { name: 'a', type: 'bigint' }));

    expect(await bare('SELECT count(*) AS links FROM link WHERE up = id - 1')).toEqual([{ links: 1499 }]);
    expect(await db.schema.describeIndexes('link')).toEqual([]);
  },
);
