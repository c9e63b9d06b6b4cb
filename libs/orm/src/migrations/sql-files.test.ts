import { describe, expect, test } from 'vitest';
import { engines, fleetOn } from './test-support/fleet';

const NOTES = 'CREATE TABLE note (body varchar(40));\n';

const WITH_BODIES = {
  postgres: `${NOTES} CREATE TABLE log (body varchar(40));
    CREATE FUNCTION copy() RETURNS trigger AS $body$
    BEGIN INSERT INTO log VALUES (NEW.body || ';'); RETURN NEW; END; $body$ LANGUAGE plpgsql;
    CREATE FUNCTION one() RETURNS int LANGUAGE sql BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END;
    CREATE TRIGGER copy AFTER INSERT ON note FOR EACH ROW EXECUTE FUNCTION copy();
    INSERT INTO note VALUES ('a')`,
  mysql: `${NOTES} CREATE TABLE log (body varchar(40)); # it's a comment;
DELIMITER $$
CREATE PROCEDURE put(text varchar(40)) BEGIN IF text <> '' THEN INSERT INTO log VALUES (concat(text, ';')); END IF; END$$
DELIMITER ;
    CREATE TRIGGER copy AFTER INSERT ON note FOR EACH ROW BEGIN CALL put(NEW.body); END;
    INSERT INTO note VALUES ('a')`,
  sqlite: `${NOTES} CREATE TABLE log (body varchar(40));
    CREATE TRIGGER copy AFTER INSERT ON note BEGIN
      INSERT INTO log VALUES (NEW.body || CASE WHEN 1 THEN ';' END); SELECT 1;
    END;
    INSERT INTO note VALUES ('a')`,
};

const LEAVING = {
  postgres: [
    'SET search_path TO public',
    'set local "search_path" = public',
    "SELECT pg_catalog.set_config('search_path', '', false)",
    'DO $$ BEGIN SET search_path = public; END $$',
    'CREATE SCHEMA extra',
    'CREATE TABLE public.stray (id int)',
    '\\connect postgres',
  ],
  mysql: ['USE elsewhere', '/*!40000 DROP DATABASE IF EXISTS elsewhere */', 'CREATE TABLE `elsewhere`.stray (id int)'],
  sqlite: ["ATTACH ':memory:' AS other", 'CREATE DATABASE elsewhere'],
};

describe.each(engines)('on %s', (engine) => {
  test('a file may hold routines and triggers', async () => {
    const { run, column } = await fleetOn(engine, ['acme'], { '001_start.sql': WITH_BODIES[engine] });

    expect(await run()).toEqual({ id: 'acme', status: 'ok', applied: ['001_start'], error: null });
    expect(await column('acme', 'SELECT * FROM log')).toEqual(['a;']);
  });

  test('a file is read however it was saved', async () => {
    const insert = (n: number) =>
      `-- Adds; one\r\n/* it's; */ INSERT INTO note\r\nVALUES ('é; ? :a -- ${n}');;\r\n-- end`;
    const { run, column } = await fleetOn(engine, ['acme'], {
      '1_start.sql': `\uFEFFBEGIN;\n${NOTES}COMMIT;`,
      '2_wide.sql': Buffer.from(`\uFEFF${insert(2)}`, 'utf16le'),
      '3 Big endian.SQL': Buffer.from(`\uFEFF${insert(3)}`, 'utf16le').swap16(),
      '4_empty.sql': '',
      '10_last.sql': insert(4),
      'README.md': 'Notes',
      '2_wide.sql~': 'A back-up',
    });

    expect((await run()).applied).toEqual(['1_start', '2_wide', '3 Big endian', '4_empty', '10_last']);
    expect(await column('acme', 'SELECT * FROM note')).toEqual([2, 3, 4].map((n) => `é; ? :a -- ${n}`));
  });

  test("an engine's own file goes before the common one", async () => {
    const { run, tables } = await fleetOn(engine, ['acme'], {
      '001_start.sql': 'CREATE TABLE common (id int)',
      [`001_start.${engine}.sql`]: NOTES,
    });

    await run();

    expect(await tables('acme')).toEqual(['note']);
  });

  test('a statement that would leave the tenant is refused with its line, before anything runs', async () => {
    const { run, write, tables } = await fleetOn(engine, ['acme'], { '001_start.sql': NOTES });

    for (const statement of LEAVING[engine]) {
      write({ '002_leave.sql': `SELECT 'USE x';\n\n${statement};` });
      expect((await run()).error, statement).toMatch(/^INVALID_MIGRATION: 002_leave.sql, line 3: .*outside the tenant/);
    }
    expect(await tables('acme')).toEqual([]);
  });

  test('what a migration sets on its connection reaches no request', async () => {
    const files = { '001_start.sql': 'CREATE TEMPORARY TABLE scratch (id int)' };
    const { options, open } = await fleetOn(engine, ['acme'], files);
    const orm = await open({ servers: { main: { ...options.servers.main, maxConnections: 1 } } });

    expect((await orm.migrations.run()).tenants[0].status).toBe('ok');

    const read = orm.withTenant('acme', () => orm.db.fetchAll('SELECT * FROM scratch'));
    await expect(read).rejects.toMatchObject({ code: 'UNKNOWN_TABLE' });
  });
});

test.each([
  [{ 'start.sql': NOTES }, /"start.sql" is not named like a migration/],
  [{ '1_a.sql': NOTES, '01_b.sql': NOTES }, /have the same number/],
  [{ '1_a.postgress.sql': NOTES }, /Did you mean "postgres"/],
  [{ '1_a.down.sql': NOTES }, /undoes a migration that is not there/],
  [{ '1_a.sql': Buffer.from("\nSELECT 'é'", 'latin1') }, /line 2: this is not UTF-8/],
])('a faulty folder stops the whole run: %#', async (files, message) => {
  const { run } = await fleetOn('sqlite', ['acme'], files);

  await expect(run()).rejects.toThrow(message);
});

test('a file with the up and down parts of another tool is refused, and not run from end to end', async () => {
  const text = `-- migrate:up\n${NOTES}-- migrate:down\nDROP TABLE note;`;
  const { run } = await fleetOn('sqlite', ['acme'], { '1_a.sql': text });

  expect((await run()).error).toMatch(/1_a.sql, line 3: .*\.down\.sql/);
});

test('a no-break space is refused in code, where it would pass for part of a name, and kept in a string', async () => {
  const { run, write } = await fleetOn('sqlite', ['acme'], { '1_a.sql': '\nCREATE TABLE note (id\u00a0integer)' });
  expect((await run()).error).toMatch(/1_a.sql, line 2: CREATE TABLE holds a no-break/);

  write({ '1_a.sql': "SELECT 'a\u00a0b' -- c\u00a0d" });
  expect((await run()).error).toBeNull();
});
