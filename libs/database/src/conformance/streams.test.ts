import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Database } from 'tenon-orm';
import { expect } from 'vitest';
import { series } from './test-support/engine-sql';
import { conformanceSuite, drain, refused } from './test-support/suite';

const conforms = conformanceSuite();
const ONE = { options: { maxConnections: 1 } };
const LAZY = { ...ONE, when: (can: { cursors: boolean }) => can.cursors };

function liveBytes(): number {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const nextFailure = (db: Database) => new Promise((resolve) => db.on('queryError', ({ error }) => resolve(error.code)));

conforms(
  'a million rows pass in constant memory',
  { when: (can) => can.cursors && can.connections && can.returning },
  async (context) => {
    const before = liveBytes();
    let [sum, most] = [0, 0];
    for await (const { n } of context.db.stream<{ n: number }>(series(context, 1_000_000))) {
      sum += n;
      if (n % 250_000 === 1) most = Math.max(most, liveBytes() - before);
    }

    expect(sum).toBe(500_000_500_000);
    // The rows alone would take more than 50 MB.
    expect(most).toBeLessThan(12_000_000);
  },
);

conforms('leaving the loop frees the connection', ONE, async (context) => {
  const { db } = context;
  const leave = async (how: 'break' | 'throw') => {
    for await (const row of db.stream(series(context, 5000))) {
      if (how === 'throw') throw new Error('left');
      return row;
    }
    return undefined;
  };

  expect(await leave('break')).toEqual({ n: 1 });
  await expect(leave('throw')).rejects.toThrow('left');
  await refused(drain(db.stream('SELECT * FROM nowhere')), 'UNKNOWN_TABLE');
  await refused(drain(db.stream('SELECT :missing', {})), 'INVALID_QUERY');
  db.stream(series(context, 5000));
  await db.transaction(() => leave('break').then(() => db.insert('item', { name: 'a' })));
  expect(await drain(db.stream(series(context, 2000)))).toHaveLength(2000);
  expect(await context.names()).toEqual(['a']);
});

conforms('leaving the loop keeps a session as it was', ONE, async (context) => {
  const { db } = context;
  await db.onOneConnection(async () => {
    await db.execute('CREATE TEMPORARY TABLE scrap (id int)');
    const rows = db.stream(series(context, 50_000));
    await rows.next();
    await rows.return!();
    expect(await db.fetchAll('SELECT * FROM scrap')).toEqual([]);
  });
});

conforms('inside a transaction, the loop can send statements', ONE, async (context) => {
  const { db } = context;
  let count = 0;
  await db.transaction(async () => {
    for await (const { n } of db.stream<{ n: number }>(series(context, 2500))) {
      if (++count % 1000 === 1) await db.transaction(() => db.insert('item', { name: String(n) }));
    }
  });

  expect([count, await context.names()]).toEqual([2500, ['1', '1001', '2001']]);
});

conforms('with one connection, a statement inside the loop fails with the reason', LAZY, async (context) => {
  const rows = context.db.stream(series(context, 5000));
  await rows.next();

  await refused(context.db.fetchAll('SELECT 1'), 'POOL_TIMEOUT', 'held by a stream');
  expect(await drain(rows)).toHaveLength(4999);
});

conforms('a signal frees the connection of a stream that nobody is reading', LAZY, async (context) => {
  const { db } = context;
  const controller = new AbortController();
  const rows = db.stream(series(context, 5000), [], { signal: controller.signal });
  await rows.next();

  controller.abort();
  expect(await db.fetchColumn('SELECT 1')).toBe(1);
  await refused(rows.next(), 'QUERY_CANCELLED', 'signal');
});

conforms('so does a timeout, and a transaction around the stream goes on', LAZY, async (context) => {
  const { db } = context;
  const pauseTooLong = async () => {
    const failure = nextFailure(db);
    const rows = db.stream(series(context, 5000), [], { timeout: 500 });
    await rows.next();
    expect(await failure).toBe('QUERY_CANCELLED');
    await db.insert('item', {});
    await refused(drain(rows), 'QUERY_CANCELLED', 'timeout of 500 ms');
  };

  await pauseTooLong();
  await db.transaction(pauseTooLong);
  expect(await context.names()).toHaveLength(2);
});

conforms(
  'a stream that outlives its transaction or its database fails, rather than ending short',
  LAZY,
  async (context) => {
    const { db } = context;
    const started = async () => {
      const rows = db.stream(series(context, 50_000));
      await rows.next();
      return rows;
    };

    await refused(drain(await db.transaction(started)), 'TRANSACTION_CLOSED');
    const rows = await started();
    await db.close();
    await refused(drain(rows), 'CONNECTION_FAILED', 'closed');
  },
);

conforms(
  "each of a procedure's results keeps its own columns",
  { when: (can) => can.engine === 'mysql' },
  async ({ db }) => {
    await db.execute("CREATE PROCEDURE both_results(n int) BEGIN SELECT n AS a; SELECT 'x' AS b; END");
    expect(await drain(db.stream('CALL both_results(?)', [3]))).toEqual([{ a: 3 }, { b: 'x' }]);
  },
);
