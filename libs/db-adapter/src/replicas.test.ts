import {
  bareQuery,
  hasEngine,
  hasPrivatePostgres,
  type PrivateServer,
  scratchDatabase,
  type ScratchDatabase,
  startPostgres,
} from '@tenon/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fleet, PATIENT } from './pool/test-support/fleet';

const WHERE = 'SELECT name FROM place';

// The replica is a server of its own that copies nothing, so that each row says where it was read.
describe.skipIf(!hasPrivatePostgres || !hasEngine('postgres'))('with a replica', () => {
  let primary: ScratchDatabase;
  let replica: PrivateServer;
  beforeAll(async () => {
    [primary, replica] = await Promise.all([scratchDatabase('postgres'), startPostgres()]);
    await primary.bare("CREATE TABLE place AS SELECT 'primary' AS name; CREATE TABLE fresh AS SELECT 1 AS id");
    await bareQuery(replica.url, `CREATE DATABASE ${primary.name}`);
    await bareQuery(replica.url.replace(/postgres$/, primary.name), "CREATE TABLE place AS SELECT 'replica' AS name");
  });
  afterAll(() => Promise.all([primary?.drop(), replica?.stop()]));

  const start = async () => {
    const { orm, ask } = await fleet({ url: primary.serverUrl, replicas: [replica.url] }, [
      { id: 'acme', database: primary.name },
      'no_such_database',
    ]);
    const { db } = orm;
    return {
      db,
      ask,
      where: () => db.fetchColumn(WHERE),
      inScope: <T>(fn: () => Promise<T>) => orm.withTenant('acme', fn),
    };
  };

  test('reads and streams go to it; transactions, locks and the catalog to the primary', async () => {
    const { db, ask, where, inScope } = await start();
    const streamed = async () => {
      for await (const { name } of db.stream(WHERE)) return name;
      return undefined;
    };

    expect([await inScope(where), await inScope(streamed)]).toEqual(['replica', 'replica']);
    expect(await inScope(() => db.transaction(where, { readOnly: true }))).toBe('primary');
    expect(await ask('acme', `${WHERE} FOR UPDATE`)).toBe('primary');
    expect(await inScope(() => db.schema.listTables())).toEqual(['fresh', 'place']);
  });

  test('a scope that has written reads from the primary, and the next scope does not', async () => {
    const { db, where, inScope } = await start();
    const write = () => db.update('fresh', { id: 1 }, { id: 1 });

    for (const change of [write, () => db.transaction(write)]) {
      expect(await inScope(async () => [await where(), await change().then(where)])).toEqual(['replica', 'primary']);
    }
  });

  test('a table that has not reached it yet, or a database that is nowhere, does not put it out of use', async () => {
    const { ask } = await start();

    expect(await ask('acme', 'SELECT id FROM fresh')).toBe(1);
    await expect(ask('no_such_database')).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
    expect(await ask('acme', WHERE)).toBe('replica');
  });

  test('while it is down the primary answers, and it is used again once it is back', async () => {
    const { ask } = await start();
    expect(await ask('acme', WHERE)).toBe('replica');

    await replica.kill();
    expect(await Promise.all([1, 2, 3].map(() => ask('acme', WHERE)))).toEqual(Array(3).fill('primary'));
    await replica.restart();
    await expect.poll(() => ask('acme', WHERE), PATIENT).toBe('replica');
  });
});
