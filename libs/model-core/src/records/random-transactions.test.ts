import { setTimeout as sleep } from 'node:timers/promises';
import { Model } from '@tenon/repository';
import fc from 'fast-check';
import { expect } from 'vitest';
import { modelTests } from '../test-support/model-tests';
import { rollBack } from '../test-support/transactions';

class Account extends Model {}

const eachEngine = modelTests({
  schema: 'CREATE TABLE account (id ID, balance integer NOT NULL);',
  rows: 'INSERT INTO account (id, balance) VALUES (1, 100), (2, 100), (3, 100);',
  models: { accounts: Account },
});

const transfer = fc.record({
  // In this order, so that no run has to wait for the server to find a deadlock.
  ids: fc.constantFrom([1, 2], [1, 3], [2, 3]),
  amount: fc.integer({ min: 1, max: 9 }),
  delay: fc.nat(6),
  savesFirst: fc.boolean(),
  savepoint: fc.constantFrom('none', 'edits', 'saves'),
  inBulk: fc.boolean(),
  fails: fc.boolean(),
});

eachEngine(
  'random transactions and reads, all at once in one scope, store just what was committed',
  async (context) => {
    const { orm, accounts, lines } = context;
    const expected = { 1: 100, 2: 100, 3: 100 };

    async function move({ ids: [fromId, toId], amount, savesFirst, savepoint, inBulk }) {
      const from = await accounts.get(fromId, { lock: true });
      from.balance -= amount;
      if (savesFirst) await from.save();
      if (savepoint !== 'none') {
        await rollBack(orm, async () => {
          const to = await accounts.get(toId, { lock: true });
          to.balance += 1000;
          if (savepoint === 'saves') await to.save();
        });
      }
      const to = await accounts.get(toId, { lock: true });
      if (inBulk) await accounts.updateWhere({ id: toId }, { balance: to.balance + amount - 1 });
      to.balance += inBulk ? 1 : amount;
      await accounts.save([from, to]);
    }

    async function run(step) {
      await sleep(step.delay);
      const reading = accounts.find();
      await (step.fails ? rollBack(orm, () => move(step)) : orm.db.transaction(() => move(step)));
      await reading;
      if (step.fails) return;
      expected[step.ids[0]] -= step.amount;
      expected[step.ids[1]] += step.amount;
    }

    for (const steps of fc.sample(fc.array(transfer, { minLength: 8, maxLength: 8 }), {
      seed: 20_261_224,
      numRuns: 15,
    })) {
      await Promise.all(steps.map(run));
      await orm.saveAll();
      expect(await lines('SELECT balance FROM account ORDER BY id')).toEqual(Object.values(expected).map(String));
    }
  },
);
