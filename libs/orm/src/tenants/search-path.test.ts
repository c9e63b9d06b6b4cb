import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import { Model, Table } from '@tenon/repository';
import { bareQuery, databaseForTest, hasEngine, hasPgBouncer, startPgBouncer } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fleetOf, Note, ormForTest } from '../test-support/fleet';

@Table()
class Member extends Model {
  declare email: string;
  declare visits: number;
}

const LOGGED = `
  CREATE TABLE log (id SERIAL, what TEXT);
  CREATE FUNCTION write_log() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN INSERT INTO log (what) VALUES (TG_TABLE_SCHEMA || ' ' || TG_OP); RETURN NULL; END $$;
  CREATE TRIGGER at_once AFTER INSERT OR UPDATE OR DELETE ON note FOR EACH ROW EXECUTE FUNCTION write_log();
  CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT OR UPDATE OR DELETE ON note INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION write_log()`;

describe.skipIf(!hasEngine('postgres'))('the search path of models', () => {
  for (const pooled of [false, true]) {
    test.skipIf(pooled && !hasPgBouncer)(
      `a trigger finds its tenant's table on every write${pooled ? ', through PgBouncer' : ''}`,
      async () => {
        const { options, bare } = await fleetOf('postgres', 'schema');
        for (const id of ['acme', 'bolt']) await bare(id, LOGGED);
        await bare('acme', 'CREATE TABLE public.log (what TEXT)');
        let url = Object.assign(new URL(options.servers.main), { pathname: options.tenants[0].database }).href;
        if (pooled) {
          const bouncer = await startPgBouncer(url);
          onTestFinished(bouncer.stop);
          url = bouncer.url;
        }
        const tenants = [...options.tenants, { id: 'plain' }];
        const orm = await ormForTest({ tenants, servers: { main: { url, maxConnections: 1 } } });
        const notes = orm.repository(Note);
        const writeEveryWay = async () => {
          const note = await notes.save(notes.create({ id: 2, text: 'a' }));
          await notes.save(Object.assign(note, { text: 'b' }));
          await notes.delete(note);
          await notes.insertMany([{ id: 3, text: 'c' }]);
          await notes.upsert({ id: 3, text: 'd' });
          await notes.updateWhere({ id: 3 }, { text: 'e' });
          await orm.query(`UPDATE Note SET text = 'f' WHERE id = 3`);
          await notes.deleteWhere({ id: 3 });
        };

        for (const id of ['acme', 'bolt']) {
          await orm.withTenant(id, async () => {
            await writeEveryWay();
            await orm.db.transaction(async () => {
              // Rolling back to a savepoint undoes a setting that was made after it.
              await orm.db.transaction(() => notes.count().then(() => Promise.reject(new Error()))).catch(() => {});
              await writeEveryWay();
            });
          });
          const logged = await bare(id, `SELECT count(*)::int AS n FROM log WHERE what LIKE '${id} %'`);
          expect(logged).toEqual([{ n: 8 * 2 * 2 }]);
        }
        expect(await bare('acme', 'SELECT * FROM public.log')).toEqual([]);
        expect(await orm.withTenant('plain', () => orm.db.fetchColumn('SHOW search_path'))).toBe('"$user", public');
      },
    );
  }

  test("a function in a view reads its tenant's table", async () => {
    const { options, bare } = await fleetOf('postgres', 'schema');
    await bare(
      'acme',
      `CREATE TABLE public.note AS SELECT 'public' AS text;
       CREATE FUNCTION first_text() RETURNS text LANGUAGE sql AS 'SELECT min(text) FROM note';
       CREATE VIEW member AS SELECT first_text() AS email`,
    );
    const orm = await ormForTest(options);

    await orm.withTenant('acme', async () => {
      expect(await orm.repository(Member).max('email')).toBe('acme');
      for await (const { email } of orm.repository(Member).stream()) expect(email).toBe('acme');
    });
  });

  test.each([
    ['a listed schema', 'extensions', 'acme', ['extensions']],
    ['a listed schema, for a tenant with a database', 'extensions', undefined, ['extensions']],
    ["the tenant's schema", 'acme', 'acme', []],
    ['public, which is not listed', 'public', 'acme', []],
  ])('citext ignores case when it is in %s', async (_, home, schema, searchPath) => {
    const { url } = await databaseForTest('postgres');
    const table = `${schema ?? 'public'}.member`;
    await bareQuery(
      url,
      `CREATE SCHEMA acme; CREATE SCHEMA extensions; CREATE EXTENSION citext SCHEMA ${home};
       CREATE EXTENSION pg_trgm SCHEMA ${home};
       CREATE TABLE ${table} (email ${home}.citext PRIMARY KEY, visits INTEGER);
       INSERT INTO ${table} VALUES ('Ann@Example.com', 0)`,
    );
    const orm = await ormForTest({ servers: { main: { url, searchPath } }, tenants: [{ id: 'acme', schema }] });
    const members = orm.repository(Member);
    const email = 'ANN@example.COM';
    const reads = [
      () => members.find({ where: { email } }),
      () => members.find({ where: { email: op.in([email, 'x']) } }),
      () => members.find({ where: { email: op.in([email, ...Array.from({ length: 2000 }, String)]) } }),
      () => members.find({ where: { email: op.startsWith('ANN') } }),
      async () => [await members.get(email)],
      () => members.query().where({ email }).all(),
      () =>
        members
          .query()
          .where((q) => sql`${q.field('email')}::text % ${'ann@example.org'}`)
          .all(),
      () => orm.query('SELECT m FROM Member m WHERE m.email = :email', { email }),
      () => orm.query(`SELECT m FROM Member m WHERE m.email = '${email}'`),
      () => orm.db.transaction(() => orm.db.execute('SELECT 1').then(() => members.find({ where: { email } }))),
      ...(home === 'public' ? [] : [() => orm.db.fetchAll('SELECT * FROM member WHERE email = ?', [email])]),
    ];

    for (const read of reads) {
      expect(await orm.withTenant('acme', read), String(read)).toMatchObject([{ email: 'Ann@Example.com' }]);
    }
    await orm.withTenant('acme', async () => {
      await members.upsert({ email, visits: 1 });
      await members.updateWhere({ email }, { visits: op.increment(1) });
    });
    expect(await bareQuery(url, `SELECT visits FROM ${table}`)).toEqual([{ visits: 2 }]);
  });
});
