import { describeDifferences, diffScript } from '@tenon/schema-diff';
import { type EngineName, ENGINES, hasEngine, hasSamples, loadSample } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { HARD_SCHEMAS } from '../../../database/src/schema/test-support/hard-schemas';
import { diffTenants } from './diff-tenants';
import { applyDiff, type Side, sideOn } from './test-support/sides';

async function sides(engine: EngineName, from: string, to: string) {
  const [a, b] = [await sideOn(engine), await sideOn(engine)];
  await Promise.all([from && a.bare(from), to && b.bare(to)]);
  return [a, b] as const;
}

const differences = async (a: Side, b: Side) =>
  describeDifferences(await b.db.schema.snapshot(), await a.db.schema.snapshot());

describe.each(ENGINES.filter(hasEngine))('on %s', (engine) => {
  test('what can lose data is left out unless asked for, and then marked', async () => {
    const [a, b] = await sides(
      engine,
      `CREATE TABLE old (id int); CREATE TABLE orders (id int, note text, total decimal(10,2), code varchar(5));
       CREATE INDEX by_total ON orders (total); INSERT INTO orders VALUES (1, 'keep', 1.25, 'a')`,
      'CREATE TABLE orders (id bigint, total decimal(10,1), code varchar(9), paid int); CREATE INDEX by_total ON orders (total)',
    );
    const losses = [
      'table old is dropped',
      'orders.note is dropped',
      expect.stringMatching(/^orders.total goes from .*2\) to .*1\)$/),
    ];

    expect((await applyDiff(a, b)).leftOut).toEqual(losses);
    expect(await a.db.fetchOne('SELECT * FROM orders')).toMatchObject({ note: 'keep', paid: null });
    expect(await differences(a, b)).toEqual([
      'table old is extra',
      'orders.note is extra',
      expect.stringContaining('orders.total is'),
    ]);

    const diff = await applyDiff(a, b, { allowDataLoss: true });
    expect(diff.statements.flatMap((statement) => statement.losses)).toEqual(losses);
    expect(diffScript(diff)).toMatch(/^-- CAN LOSE DATA: table old is dropped\nDROP TABLE .old.;$/m);
    expect(await differences(a, b)).toEqual([]);
  });

  test('a schema that uses all that the engine offers is made from nothing, and taken down again', async () => {
    const [a, b] = await sides(engine, '', HARD_SCHEMAS[engine]);
    const nothing = await sideOn(engine);

    await applyDiff(a, b);
    expect(await differences(a, b)).toEqual([]);
    await applyDiff(a, nothing, { allowDataLoss: true });
    expect(await differences(a, nothing)).toEqual([]);
  });

  test.skipIf(!hasSamples).each(['chinook', 'sakila'] as const)(
    '%s compared with itself gives nothing',
    async (sample) => {
      const side = await sideOn(engine);
      await loadSample(sample, side);

      expect(await diffTenants(side, side, { allowDataLoss: true })).toEqual({
        engine,
        statements: [],
        leftOut: [],
        unexpressed: [],
      });
    },
  );

  test('what no statement can do is listed', async () => {
    const tail = { postgres: 'PARTITION BY HASH (id)', mysql: 'PARTITION BY HASH (id)', sqlite: 'STRICT' }[engine];
    const [a, b] = await sides(engine, 'CREATE TABLE log (id int)', `CREATE TABLE log (id int) ${tail}`);

    const diff = await diffTenants(a, b, { allowDataLoss: true });

    expect(diffScript(diff)).toMatch(/^-- To be done by hand: the option (partitionBy|strict) of log differs\n$/);
  });

  test('a trigger that the schema lacks is listed', async () => {
    const table = 'CREATE TABLE log (id int);';
    const trigger = {
      postgres: 'FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
      mysql: 'FOR EACH ROW SET NEW.id = 1',
      sqlite: 'BEGIN SELECT 1; END',
    }[engine];
    const [a, b] = await sides(engine, table, `${table} CREATE TRIGGER guard BEFORE UPDATE ON log ${trigger}`);

    expect((await diffTenants(a, b)).unexpressed).toEqual(['trigger guard on log is missing']);
    expect((await diffTenants(b, a)).unexpressed).toEqual(['trigger guard on log is extra']);
  });

  test('an index may move to another table under its name', async () => {
    const tables = 'CREATE TABLE a (n int); CREATE TABLE b (n int);';
    const [a, b] = await sides(engine, `${tables} CREATE INDEX by_n ON b (n)`, `${tables} CREATE INDEX by_n ON a (n)`);

    await applyDiff(a, b);

    expect(await differences(a, b)).toEqual([]);
  });
});

describe.skipIf(!hasEngine('postgres'))('on PostgreSQL', () => {
  const moods = (members: string, fallback: string) =>
    `CREATE TYPE mood AS ENUM (${members}); CREATE TABLE day (mood mood DEFAULT '${fallback}', past mood[]);
     CREATE VIEW sad AS SELECT * FROM day WHERE mood = 'sad';`;

  test('an enum gains members in place', async () => {
    const [a, b] = await sides('postgres', moods("'sad'", 'sad'), moods("'low', 'sad', 'glad'", 'sad'));

    const { statements } = await applyDiff(a, b);

    expect(statements.map(({ sql }) => sql).filter((sql) => !sql.includes('VIEW'))).toEqual([
      "ALTER TYPE mood ADD VALUE 'low' BEFORE 'sad'",
      "ALTER TYPE mood ADD VALUE 'glad'",
    ]);
    expect(await differences(a, b)).toEqual([]);
  });

  test.each([
    ['loses a member', moods("'sad', 'low'", 'sad'), moods("'sad'", 'sad')],
    ['gains its default', moods("'sad'", 'sad'), moods("'sad', 'glad'", 'glad')],
  ])('an enum that %s keeps its name and its rows', async (_what, from, to) => {
    const [a, b] = await sides('postgres', `${from} INSERT INTO day VALUES ('sad', '{sad}')`, to);

    await applyDiff(a, b, { allowDataLoss: true });

    expect(await differences(a, b)).toEqual([]);
    expect(await a.bare('SELECT mood, past::text FROM day')).toEqual([{ mood: 'sad', past: '{sad}' }]);
  });

  test('a domain gets its new check', async () => {
    const schema = (least: number) =>
      `CREATE DOMAIN age AS int CHECK (VALUE > ${least}); CREATE TABLE person (age age)`;
    const [a, b] = await sides('postgres', schema(0), schema(17));

    await applyDiff(a, b);

    expect(await differences(a, b)).toEqual([]);
  });

  test("a parent's new column is added once", async () => {
    const schema = (columns: string) => `CREATE TABLE z (${columns}); CREATE TABLE heir (own int) INHERITS (z)`;
    const [a, b] = await sides('postgres', schema('id int, gone int'), schema('id bigint, note text CHECK (id > 0)'));

    await applyDiff(a, b, { allowDataLoss: true });

    expect(await differences(a, b)).toEqual([]);
  });

  test('a sequence that a new table needs and the schema lacks is listed', async () => {
    const [a, b] = await sides(
      'postgres',
      '',
      "CREATE SEQUENCE ticket; CREATE TABLE t (n text DEFAULT 'T' || nextval('ticket'))",
    );

    expect((await diffTenants(a, b)).unexpressed).toEqual(['t.n needs the sequence ticket, which is missing']);
  });
});

test('on SQLite a table that is made again keeps its triggers and the rows of its children', async () => {
  const schema = (type: string) => `CREATE TABLE parent (id integer PRIMARY KEY, name ${type});
    CREATE TABLE child (parent int REFERENCES parent ON DELETE CASCADE);`;
  const rest = `CREATE TRIGGER adopt AFTER INSERT ON parent BEGIN INSERT INTO child VALUES (new.id); END;
    INSERT INTO parent VALUES (1, 'a')`;
  const [a, b] = await sides('sqlite', schema('varchar(5)') + rest, schema('text'));

  await applyDiff(a, b);

  await a.bare("INSERT INTO parent VALUES (2, 'b')");
  expect(await a.bare('SELECT * FROM child')).toEqual([{ parent: 1 }, { parent: 2 }]);
  expect(await differences(a, b)).toEqual([]);
});

test.skipIf(!hasEngine('mysql'))('two engines cannot be compared', async () => {
  await expect(diffTenants(await sideOn('sqlite'), await sideOn('mysql'))).rejects.toMatchObject({
    code: 'UNSUPPORTED',
  });
});
