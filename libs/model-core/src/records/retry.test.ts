import { hasMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { detached } from '@tenon/scope';
import { expect } from 'vitest';
import { op } from '../index';
import { failure, modelTests } from '../test-support/model-tests';
import { gate, inNewScope, retried, rollBack } from '../test-support/transactions';

class Account extends Model {}
class Entry extends Model {}
defineModel(Account, { relations: { entries: hasMany(() => Entry) } });

const eachEngine = modelTests({
  schema: `
    CREATE TABLE account (id ID, balance integer NOT NULL, seen_at INSTANT);
    CREATE TABLE entry (id ID, account_id integer, amount integer, FOREIGN KEY (account_id) REFERENCES account (id));`,
  rows: 'INSERT INTO account (id, balance) VALUES (1, 100), (2, 100);',
  models: { accounts: Account, entries: Entry },
});
const BALANCES = 'SELECT balance FROM account ORDER BY id';
const SERVERS = { engines: ['postgres', 'mysql'] };

/** Resolves once it has been called twice, and at once from then on. */
function meeting() {
  const both = gate();
  let arrived = 0;
  return () => (++arrived >= 2 && both.open(), both);
}

for (const [where, run] of Object.entries({ 'two scopes': inNewScope, 'one scope': (_orm, work) => work() })) {
  for (const savesFirst of [true, false]) {
    eachEngine(
      `transfers in ${where} that deadlock ${savesFirst ? 'after' : 'before'} their first save each happen once`,
      async ({ orm, accounts, lines }) => {
        const meet = meeting();
        let tries = 0;
        const move = async (fromId, toId, amount) => {
          tries++;
          const from = await accounts.get(fromId, { lock: true });
          from.balance -= amount;
          if (savesFirst) await from.save();
          await meet();
          const to = await accounts.get(toId, { lock: true });
          to.balance += amount;
          await accounts.save([from, to]);
        };
        const transfer = (...args) => run(orm, () => orm.db.transaction(() => move(...args), { retry: true }));
        await Promise.all([transfer(1, 2, 10), transfer(2, 1, 30)]);

        expect([tries, await lines(BALANCES)]).toEqual([3, ['120', '80']]);
        await orm.saveAll();
        expect(await lines(BALANCES)).toEqual(['120', '80']);
        expect((await accounts.find()).map(({ balance }) => balance).sort()).toEqual([120, 80]);
      },
      SERVERS,
    );
  }
}

eachEngine('many transactions of one scope on the same rows lose no update', async ({ orm, accounts, lines }) => {
  await accounts.find();
  const deposit = (turn) =>
    orm.db.transaction(async () => {
      const account = await accounts.get(1, { lock: true });
      account.balance += 1;
      await account.save();
      if (turn % 3 === 0) throw new Error('Changed my mind.');
    });
  await Promise.allSettled(Array.from({ length: 30 }, (_, turn) => deposit(turn)));
  await orm.saveAll();
  expect(await lines(BALANCES)).toEqual(['120', '100']);
});

eachEngine(
  'serializable transactions of one scope do not see each other’s edits',
  async ({ orm, accounts, lines }) => {
    const meet = meeting();
    const withdraw = (amount) =>
      orm.db.transaction(
        async () => {
          const account = await accounts.get(1);
          account.balance -= amount;
          await meet();
          await account.save();
        },
        { isolation: 'serializable', retry: 5 },
      );
    await Promise.all([withdraw(10), withdraw(30)]);
    expect(await lines(BALANCES)).toEqual(['60', '100']);
  },
  SERVERS,
);

for (const fate of ['stored', 'rolled back']) {
  eachEngine(
    `a rollback does not bring back another transaction’s edit that has since been ${fate}`,
    async ({ orm, accounts, lines }) => {
      const [edited, began, ended] = [gate(), gate(), gate()];
      const first = orm.db.transaction(async () => {
        const account = (await accounts.get(1)).assign({ balance: 70 });
        const saving = fate === 'stored' ? account.save() : undefined;
        edited.open();
        await Promise.all([began, saving]);
        if (fate !== 'stored') throw new Error('Changed my mind.');
      });
      orm.on('beforeSave', () => began);
      await edited;
      const second = rollBack(orm, async () => {
        began.open();
        await ended;
        await orm.db.execute('UPDATE account SET balance = 1');
        await (await accounts.get(1)).assign({ balance: 5 }).save();
      });
      await first.catch(() => undefined);
      await accounts.updateWhere({ id: 1 }, { balance: 60 });
      ended.open();
      await second;
      await orm.saveAll();
      expect(await lines(BALANCES)).toEqual(['60', '100']);
    },
    SERVERS,
  );
}

eachEngine(
  'a bulk write passes over a record whose insert is rolled back while it runs',
  async ({ orm, accounts, lines }) => {
    const [inserted, sent] = [gate(), gate()];
    const made = accounts.create({ balance: 5 });
    const failing = rollBack(orm, async () => (await made.save(), inserted.open(), sent));
    await inserted;
    orm.on('beforeQuery', ({ sql }) => (sql.startsWith('UPDATE') ? (sent.open(), failing) : undefined));
    await accounts.updateWhere({ id: op.in([1, made.id]) }, { balance: 1 });

    expect([made.id, made.balance]).toEqual([undefined, 5]);
    expect(await lines(BALANCES)).toEqual(['1', '100']);
  },
  SERVERS,
);

eachEngine('a read beside a transaction sees what is committed, and leaves its record alone', async (context) => {
  const { orm, accounts, lines } = context;
  const [written, read] = [gate(), gate()];
  const withdrawing = orm.db.transaction(async () => {
    const account = await accounts.get(1);
    await account.assign({ balance: 70 }).save();
    written.open();
    await read;
    await account.assign({ balance: account.balance - 5 }).save();
  });
  await written;
  const seen = (await accounts.get(1)).balance;
  read.open();
  await withdrawing;

  expect([seen, (await accounts.get(1)).balance]).toEqual([100, 65]);
  expect(await lines(BALANCES)).toEqual(['65', '100']);
});

eachEngine(
  'a transaction’s older snapshot does not take a record back',
  async ({ orm, accounts }) => {
    const [began, saved] = [gate(), gate()];
    const reading = orm.db.transaction(
      async () => {
        await accounts.count();
        began.open();
        await saved;
        return (await accounts.get(1)).balance;
      },
      { isolation: 'repeatable read' },
    );
    await began;
    const account = await (await accounts.get(1)).assign({ balance: 70 }).save();
    saved.open();
    expect([await reading, account.balance]).toEqual([100, 70]);
  },
  SERVERS,
);

for (const failsAt of ['before', 'after']) {
  eachEngine(`records made earlier are edited once by a try that fails ${failsAt} their save`, async (context) => {
    const { orm, accounts, entries, lines } = context;
    const [loaded, made] = [await accounts.get(1, { include: { entries: true } }), accounts.create({ balance: 5 })];
    loaded.balance += 1;
    await retried(orm, async (conflict) => {
      await entries.count();
      for (const account of [loaded, made]) account.balance -= 10;
      loaded.entries.push(entries.create({ amount: -10 }));
      if (failsAt === 'before') conflict();
      await accounts.save([loaded, made]);
      conflict();
    });
    expect(await lines(BALANCES)).toEqual(['91', '100', '-5']);
    expect(await lines('SELECT amount FROM entry')).toEqual(['-10']);
  });
}

eachEngine('an edit that other work made during the failed try is still saved', async ({ orm, accounts, lines }) => {
  const other = await accounts.get(2);
  const [started, edited] = [gate(), gate()];
  const withdrawing = retried(orm, async (conflict) => {
    const account = await accounts.get(1);
    await account.assign({ balance: account.balance - 10 }).save();
    started.open();
    await edited;
    conflict();
  });
  await started;
  other.balance = 7;
  edited.open();
  await withdrawing;

  await other.save();
  expect(await lines(BALANCES)).toEqual(['90', '7']);
});

for (const failsAt of ['before', 'after']) {
  eachEngine(
    `a record from another scope is not edited twice by a try that fails ${failsAt} its save`,
    async (context) => {
      const { orm, accounts, lines } = context;
      const account = await accounts.get(1);
      const withdrawing = inNewScope(orm, () =>
        retried(orm, async (conflict) => {
          account.balance -= 10;
          if (failsAt === 'after') await account.save();
          conflict();
          await account.save();
        }),
      );
      expect(await failure(withdrawing)).toMatchObject({
        code: 'INVALID_QUERY',
        message: expect.stringMatching(/Account\.balance.*inside the transaction/),
      });
      expect(await lines(BALANCES)).toEqual(['100', '100']);
    },
  );
}

eachEngine('a retry may set the same value, or the time, on a record from another scope', async (context) => {
  const { orm, accounts, lines } = context;
  const account = await accounts.get(1);
  await inNewScope(orm, () =>
    retried(orm, async (conflict) => {
      await account.assign({ balance: 5, seenAt: new Date() }).save();
      await new Promise((resolve) => setTimeout(resolve, 5));
      conflict();
    }),
  );
  expect(await lines('SELECT balance FROM account WHERE seen_at IS NOT NULL')).toEqual(['5']);
});

eachEngine('the rule holds outside any scope', async ({ orm, accounts, lines }) => {
  await detached(async () => {
    let account;
    await rollBack(orm, async () => (account = await accounts.get(1)).assign({ balance: 50 }).save());
    expect([account.balance, account.changes()]).toEqual([100, {}]);
    await retried(orm, async (conflict) => {
      const other = await accounts.get(2);
      await other.assign({ balance: other.balance - 10 }).save();
      conflict();
    });
  });
  expect(await lines(BALANCES)).toEqual(['100', '90']);
});
