import { expect } from 'vitest';
import { conformanceSuite, named, refused } from './test-support/suite';

const conforms = conformanceSuite();
const ONE = { options: { maxConnections: 1 } };
const boom = new Error('boom');
const fail = () => Promise.reject(boom);

conforms('a transaction commits what it returns from, and undoes what it throws from', ONE, async ({ db, names }) => {
  const add = (name: string) => db.insert('item', { name });

  expect(await db.transaction(() => add('a').then(() => db.inTransaction))).toBe(true);
  await expect(db.transaction(() => add('b').then(fail))).rejects.toBe(boom);
  await refused(
    db.transaction((tx) => add('c').then(() => tx.commit())),
    'INVALID_QUERY',
    'begin()',
  );
  expect(db.inTransaction).toBe(false);
  expect(await names()).toEqual(['a']);
});

conforms('nested transactions are savepoints, and take turns when started together', ONE, async ({ db, names }) => {
  const step = (name: string, fails: boolean) =>
    db.transaction(async () => {
      await db.insert('item', { name: `${name}1` });
      await db.transaction(() => db.insert('item', { name: `${name}2` }));
      if (fails) throw boom;
    });

  await db.transaction(() =>
    Promise.allSettled([step('a', false), step('b', true), db.insert('item', { name: 'x' }), step('c', false)]),
  );
  expect((await names()).sort()).toEqual(['a1', 'a2', 'c1', 'c2', 'x']);
});

conforms(
  'a manual transaction takes its own calls and those in run, and has savepoints',
  ONE,
  async ({ db, names }) => {
    const tx = await db.begin();
    await tx.insert('item', { name: 'a' });
    const inner = await tx.begin();
    await inner.run(() => db.insert('item', { name: 'b' }));
    await refused(tx.commit(), 'INVALID_QUERY', 'still open');
    await inner.rollback();
    await tx.run(() => db.insert('item', { name: 'c' }));
    await tx.commit();

    await refused(tx.commit(), 'TRANSACTION_CLOSED');
    await refused(tx.rollback(), 'TRANSACTION_CLOSED');
    await refused(tx.fetchAll('SELECT 1'), 'TRANSACTION_CLOSED');
    const undone = await db.begin();
    await undone.insert('item', { name: 'd' });
    await undone[Symbol.asyncDispose]();
    expect(await names()).toEqual(['a', 'c']);
  },
);

conforms("one caller's statement never lands in another's transaction", async ({ db, names }) => {
  const work = Array.from({ length: 12 }, (_, at) =>
    at % 2
      ? db.insert('item', { name: `kept${at}` })
      : db.transaction(async () => {
          await db.insert('item', { name: `undone${at}` });
          await new Promise(setImmediate);
          throw boom;
        }),
  );

  expect((await Promise.allSettled(work)).filter(({ status }) => status === 'fulfilled')).toHaveLength(6);
  expect((await names()).map((name) => String(name).slice(0, 4))).toEqual(Array(6).fill('kept'));
});

conforms(
  'a call made before the end is part of the transaction, and one made after it is refused',
  async ({ db, names }) => {
    let late!: Promise<unknown>;
    let release!: () => void;
    await db.transaction(() => {
      void db.insert('item', { name: 'a' });
      void db.execute("INSERT INTO item (name) VALUES ('b')");
      late = new Promise<void>((resolve) => (release = resolve)).then(() => db.insert('item', { name: 'late' }));
    });
    release();

    await refused(late, 'TRANSACTION_CLOSED');
    expect((await names()).sort()).toEqual(['a', 'b']);
  },
);

conforms('afterCommit waits for the outermost commit, and is dropped with a rollback', ONE, async ({ db }) => {
  const calls: unknown[] = [];
  await db.transaction(async () => {
    await db.insert('item', { name: 'a' });
    await db.transaction(() =>
      db.afterCommit(async () => calls.push(db.inTransaction, await db.fetchColumn('SELECT name FROM item'))),
    );
    await db.transaction(() => (db.afterCommit(() => calls.push('undone')), fail())).catch(() => calls.push('before'));
  });
  await db.transaction(() => (db.afterCommit(() => calls.push('undone')), fail())).catch(() => undefined);
  db.afterCommit(() => calls.push('at once'));

  expect(calls).toEqual(['before', false, 'a', 'at once']);
});

conforms('requiresNew commits by itself, or says why it cannot', async ({ db, can, names }) => {
  const outer = db.transaction(async () => {
    await db.insert('item', { name: 'outer' });
    await db.transaction(() => db.insert('item', { name: 'own' }), { propagation: 'requiresNew' });
    throw boom;
  });

  if (can.concurrentWriters) await expect(outer).rejects.toBe(boom);
  else await refused(outer, 'UNSUPPORTED', 'one writer');
  expect(await names()).toEqual(can.concurrentWriters ? ['own'] : []);
});

conforms(
  'with one connection, a wait that could never end fails with the reason',
  { options: { maxConnections: 1, acquireTimeout: 600_000 } },
  async ({ db }) => {
    const second = () => db.transaction(() => 1, { propagation: 'requiresNew', readOnly: true });
    await refused(db.transaction(second), 'POOL_TIMEOUT', 'maxConnections');

    const tx = await db.begin();
    await refused(db.fetchAll('SELECT 1'), 'POOL_TIMEOUT', 'manual transaction');
    await tx.rollback();
    expect(await db.fetchColumn('SELECT 1')).toBe(1);
  },
);

conforms('a read-only transaction refuses writes, and leaves its connection writable', ONE, async ({ db, names }) => {
  await refused(
    db.transaction(() => db.insert('item', { name: 'a' }), { readOnly: true }),
    'READ_ONLY',
  );
  await db.insert('item', { name: 'b' });
  expect(await names()).toEqual(['b']);
});

conforms(
  'the isolation level decides what a transaction sees',
  { when: (can) => can.concurrentWriters, ...ONE },
  async ({ db, bare }) => {
    const count = () => db.fetchColumn<number>('SELECT COUNT(*) FROM item');
    const growth = async () => {
      const before = await count();
      await bare('INSERT INTO item (amount) VALUES (1)');
      return (await count())! - before!;
    };

    expect(await db.transaction(growth, { isolation: 'read committed' })).toBe(1);
    expect(await db.transaction(growth, { isolation: 'repeatable read' })).toBe(0);
    await refused(
      db.transaction(() => db.transaction(count, { isolation: 'serializable' })),
      'INVALID_QUERY',
      'requiresNew',
    );
  },
);

conforms('bad options and endless nesting are refused', async ({ db }) => {
  for (const options of [
    { isolation: 'snapshot; DROP' },
    { retry: -1 },
    { propagation: 'never' },
    { readonly: true },
  ]) {
    await refused(
      db.transaction(() => 1, options as never),
      'INVALID_QUERY',
    );
  }
  const deeper = (): Promise<void> => db.transaction(deeper);
  await refused(deeper(), 'LIMIT_EXCEEDED', 'depth');
});

conforms('after a swallowed error, a transaction goes on only where the server lets it', async ({ db, can, names }) => {
  const duplicate = () => db.insert('item', { name: 'a' });
  await db.transaction(async () => {
    await duplicate();
    await refused(db.transaction(duplicate), 'UNIQUE_VIOLATION');
  });

  const swallowing = db.transaction(async () => {
    await db.insert('item', { name: 'b' });
    await refused(duplicate(), 'UNIQUE_VIOLATION');
    if (can.errorsAbortTransaction) await refused(db.fetchAll('SELECT 1'), 'TRANSACTION_ABORTED');
  });
  await (can.errorsAbortTransaction
    ? refused(swallowing, 'TRANSACTION_ABORTED', 'already has this value')
    : swallowing);
  expect(await names()).toEqual(can.errorsAbortTransaction ? ['a'] : ['a', 'b']);
});

conforms(
  'a transaction that SQLite has rolled back takes nothing more',
  { when: (can) => !can.server },
  async ({ db, names }) => {
    const work = db.transaction(async () => {
      await refused(db.execute("INSERT OR ROLLBACK INTO item (name) VALUES ('a'), ('a')"), 'UNIQUE_VIOLATION');
      await refused(db.insert('item', { name: 'b' }), 'TRANSACTION_ABORTED');
    });
    await refused(work, 'TRANSACTION_ABORTED');
    expect(await names()).toEqual([]);
  },
);

for (const retry of [false, true]) {
  const promise = retry
    ? 'with retry, the loser of a deadlock runs again'
    : 'the loser of a deadlock commits nothing, even if it carries on';
  conforms(promise, { when: (can) => can.concurrentWriters }, async ({ db, names, can, bare, scratch }) => {
    if (can.engine === 'postgres') await bare(`ALTER DATABASE ${scratch.name} SET deadlock_timeout = 50`);
    await db.insert('item', named('a', 'b'));
    let arrived = 0;
    let meet!: () => void;
    const met = new Promise<void>((resolve) => (meet = resolve));
    const cross = (first: number, second: number) =>
      db.transaction(
        async () => {
          await db.update('item', { amount: first }, { id: first });
          if (++arrived === 2) meet();
          await met;
          await db.update('item', { amount: first }, { id: second }).catch(({ code }) => expect(code).toBe('DEADLOCK'));
          await db.insert('item', { name: `by ${first}` });
        },
        { retry },
      );

    const outcomes = await Promise.allSettled([cross(1, 2), cross(2, 1)]);
    const codes = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? outcome.reason.code : []));
    expect(codes).toEqual(retry ? [] : ['TRANSACTION_ABORTED']);
    expect(await names()).toHaveLength(retry ? 4 : 3);
  });
}

conforms(
  'a serialization failure is retried as often as asked',
  { when: (can) => can.engine === 'postgres' },
  async ({ db, bare }) => {
    await db.insert('item', { name: 'a' });
    let runs = 0;
    const overtaken = async () => {
      runs++;
      await db.fetchAll('SELECT * FROM item');
      await bare('UPDATE item SET amount = amount + 1');
      await db.execute('UPDATE item SET amount = 0');
    };

    await refused(db.transaction(overtaken, { isolation: 'serializable', retry: 2 }), 'SERIALIZATION_FAILURE');
    expect(runs).toBe(3);
  },
);

conforms('DDL rolls back with its transaction, or is refused inside one', async ({ db, can, names }) => {
  const work = db.transaction(async () => {
    await db.insert('item', { name: 'a' });
    await db.execute('/* first */ CREATE TABLE other (id int)');
    await db.insert('other', { id: 1 });
    throw boom;
  });

  if (can.transactionalDdl) await expect(work).rejects.toBe(boom);
  else await refused(work, 'UNSUPPORTED', 'would commit');
  expect(await names()).toEqual([]);
  expect(await db.schema.tableExists('other')).toBe(false);
});

conforms('raw SQL can neither end a transaction nor leave one open', ONE, async ({ db, can, names }) => {
  const ddl = can.transactionalDdl ? ['CREATE TABLE other (id int); COMMIT'] : [];
  for (const text of ['COMMIT', 'end', 'SELECT 1; ROLLBACK AND CHAIN', ...ddl]) {
    await refused(
      db.transaction(() => db.insert('item', { name: 'a' }).then(() => db.execute(text))),
      'INVALID_QUERY',
      'inside a transaction',
    );
  }
  await refused(db.execute("BEGIN; INSERT INTO item (name) VALUES ('b')"), 'INVALID_QUERY', 'left a transaction open');
  await db.execute("BEGIN; INSERT INTO item (name) VALUES ('c'); COMMIT");
  expect(await names()).toEqual(['c']);
});

conforms(
  'a commit that fails is an error, and runs no afterCommit',
  { when: (can) => can.deferrableConstraints, ...ONE },
  async ({ db, bare }) => {
    await db.execute('CREATE TABLE other (id int REFERENCES item (id) DEFERRABLE INITIALLY DEFERRED)');
    let called = false;
    const work = db.transaction(async () => {
      await db.insert('other', { id: 9 });
      db.afterCommit(() => (called = true));
    });

    await refused(work, 'FOREIGN_KEY_VIOLATION');
    expect([called, await bare('SELECT * FROM other'), await db.fetchAll('SELECT * FROM other')]).toEqual([
      false,
      [],
      [],
    ]);
  },
);
