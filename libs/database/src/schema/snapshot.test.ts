import { eachEngine, onEngines } from '@tenon/testing';
import { expect } from 'vitest';
import { anotherDatabase } from './test-support/descriptions';
import { HARD_SCHEMAS } from './test-support/hard-schemas';

eachEngine(
  'column order, sequence positions, generated names and the migration log do not count',
  async ({ db, engine }) => {
    const other = await anotherDatabase(engine);
    const id = { postgres: 'serial', mysql: 'int AUTO_INCREMENT', sqlite: 'integer' }[engine];
    const keys = 'UNIQUE (a), CHECK (a > 0), FOREIGN KEY (b) REFERENCES parent (id)';
    const view = 'CREATE VIEW some_items AS SELECT a FROM item';
    await db.execute(
      `CREATE TABLE parent (id int PRIMARY KEY); CREATE TABLE item (id ${id} PRIMARY KEY, a int, b int, ${keys}); ${view}`,
    );
    await other.execute(`
    CREATE TABLE parent (id int PRIMARY KEY); CREATE TABLE draft (b INT, a INT, id ${id} PRIMARY KEY, ${keys.replace(' > ', '>')});
    ALTER TABLE draft RENAME TO item; INSERT INTO item (a) VALUES (1); CREATE TABLE tenon_migrations (id int); ${view}`);

    const [mine, theirs] = [await db.schema.snapshot(), await other.schema.snapshot()];

    expect(theirs.fingerprint).toBe(mine.fingerprint);
    expect(theirs).toMatchObject({ format: 1, engine, tables: [{ name: 'item' }, { name: 'parent' }] });
    expect(await other.schema.tableExists('tenon_migrations')).toBe(true);
  },
);

eachEngine('every real difference changes the fingerprint', async ({ db }) => {
  const base = 'a int NOT NULL, b varchar(10), c int NOT NULL';
  const tables = [
    base,
    `${base}, d int`,
    base.replace('b ', 'e '),
    base.replace('(10)', '(11)'),
    base.replace('(10)', '(10) NOT NULL'),
    base.replace('(10)', "(10) DEFAULT 'x'"),
    base.replace('(10)', "(10) DEFAULT 'X'"),
    base.replace('a int', 'a bigint'),
    ...['PRIMARY KEY (a, c)', 'PRIMARY KEY (c, a)', 'UNIQUE (a)', 'UNIQUE (c)', 'CHECK (a > 0)', 'CHECK (a > 1)'].map(
      (key) => `${base}, ${key}`,
    ),
    ...['', 'ON DELETE CASCADE', 'ON UPDATE CASCADE'].map(
      (action) => `${base}, FOREIGN KEY (a) REFERENCES parent (id) ${action}`,
    ),
  ];
  const additions = [
    'CREATE INDEX one ON item (a)',
    'CREATE INDEX two ON item (a)',
    'CREATE INDEX one ON item (a DESC)',
    'CREATE UNIQUE INDEX one ON item (a)',
    'CREATE VIEW part AS SELECT a FROM item WHERE a > 0',
    'CREATE VIEW part AS SELECT a FROM item WHERE a > 1',
  ];
  const scripts = [
    ...tables.map((body) => `CREATE TABLE item (${body})`),
    ...additions.map((sql) => `CREATE TABLE item (${base}); ${sql}`),
  ];
  await db.execute('CREATE TABLE parent (id int PRIMARY KEY)');

  const fingerprints = new Set<string>();
  for (const script of scripts) {
    await db.execute(script);
    fingerprints.add((await db.schema.snapshot()).fingerprint);
    await db.execute('DROP VIEW IF EXISTS part; DROP TABLE item');
  }

  expect(fingerprints.size).toBe(scripts.length);
});

onEngines(
  ['postgres'],
  "a snapshot owes nothing to the schema's name or the session, and leaves the session alone",
  async ({ db, bare }) => {
    await bare(HARD_SCHEMAS.postgres);
    await bare(`CREATE SCHEMA "Odd ""one"; SET search_path = "Odd ""one"; ${HARD_SCHEMAS.postgres}`);
    const expected = await db.schema.snapshot();

    await db.transaction(async () => {
      await db.execute("SET LOCAL search_path = pg_catalog; SET LOCAL timezone = 'Asia/Tokyo'");
      expect(await db.schema.snapshot({ schema: 'Odd "one' })).toEqual(expected);
      expect(await db.schema.snapshot({ schema: 'public' })).toEqual(expected);
      expect(await db.fetchColumn("SELECT current_setting('search_path') || ' ' || current_setting('timezone')")).toBe(
        'pg_catalog Asia/Tokyo',
      );
    });
  },
);

eachEngine('a snapshot takes at most ten queries, however many tables there are', async ({ db, bare, engine }) => {
  const sources: string[] = [];
  db.on('afterQuery', (event) => void sources.push(event.source));
  await bare(HARD_SCHEMAS[engine]);
  await db.schema.snapshot();
  const few = sources.splice(0);
  const table = (n: number) =>
    `CREATE TABLE t${n} (id int PRIMARY KEY, up int, word varchar(9) DEFAULT '?', FOREIGN KEY (up) REFERENCES t0 (id));`;
  await bare(Array.from({ length: 30 }, (_item, n) => table(n)).join(''));

  expect((await db.schema.snapshot()).tables.length).toBeGreaterThan(30);
  expect(sources).toEqual(few);
  expect(sources.length).toBeLessThanOrEqual(10);
  expect(new Set(sources)).toEqual(new Set(['introspection']));
});
