import { setTimeout as sleep } from 'node:timers/promises';
import { bareQuery, databaseForTest, hasEngine } from '@tenon/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../index';

test.skipIf(!hasEngine('mysql'))('a schema read in a transaction has a table that DDL has locked', async () => {
  const { url } = await databaseForTest('mysql');
  await bareQuery(
    url,
    'CREATE TABLE account (id integer PRIMARY KEY); CREATE TABLE note (id integer); CREATE TABLE zone (id integer)',
  );
  const db = await connect(url);
  onTestFinished(() => db.close());
  const blocker = await db.begin();
  await blocker.fetchAll('SELECT * FROM zone');
  // It locks its tables in the order of their names, and so holds account while it waits for zone.
  const altering = bareQuery(url, 'RENAME TABLE account TO spare, spare TO account, zone TO zones');
  const waiting = "SELECT 1 FROM information_schema.processlist WHERE db = DATABASE() AND state LIKE '%metadata lock%'";
  await vi.waitFor(async () => expect(await bareQuery(url, waiting)).toHaveLength(1), { timeout: 20_000 });

  const reading = db.transaction(async () => (await db.fetchAll('SELECT * FROM note'), db.schema.snapshot()));
  await Promise.race([reading, sleep(300)]);
  await blocker.commit();
  await altering;

  const account = (await reading).tables.find(({ name }) => name === 'account');
  expect([account?.columns[0]?.name, account?.primaryKey]).toEqual(['id', ['id']]);
});
