import { setTimeout as sleep } from 'node:timers/promises';
import { entryFact } from './facts';
import { type Client, defineOperation } from './operation';
import { withRawSql } from './raw-sql';
import { ACCOUNTS } from './schema';

interface Transfer {
  readonly from: number;
  readonly to: number;
  readonly amount: number;
  /** Milliseconds between the two accounts, in which a transfer in the other direction can begin a deadlock. */
  readonly pause: number;
}

interface Booking {
  readonly number: number;
  readonly entry: { owner: string; tag: string; accountId: number; amount: number };
}

/** Makes a transfer out of a way to change one balance and write its ledger entry. */
function transferBy(book: (client: Client, booking: Booking) => Promise<unknown>) {
  return async (client: Client, { from, to, amount, pause }: Transfer): Promise<void> => {
    const { tenant, tag, willWrite } = client;
    const change = async (number: number, amount: number): Promise<void> => {
      const entry = { owner: tenant.id, tag, accountId: tenant.keyOffset + number, amount };
      await willWrite(entryFact(number, entry));
      await book(client, { number, entry });
    };
    await change(from, -amount);
    if (pause > 0) await sleep(pause);
    await change(to, amount);
  };
}

/** Moves money between two accounts. */
export const transfer = defineOperation<Transfer>({
  name: 'transfer',
  weight: 3,
  needsTransaction: true,
  generate(random) {
    const from = random.integer(1, ACCOUNTS);
    const to = ((from + random.integer(0, ACCOUNTS - 2)) % ACCOUNTS) + 1;
    return { from, to, amount: random.integer(1, 50), pause: random.pick([0, 0, 5, 30]) };
  },
  variants: {
    records: transferBy(async ({ accounts, entries }, { entry }) => {
      const account = await accounts.get(entry.accountId, { lock: 'update' });
      account.balance += entry.amount;
      await accounts.save(account);
      await entries.save(entries.create(entry));
    }),

    graph: transferBy(async ({ orm, accounts, entries }, { entry: { accountId, ...entry } }) => {
      const account = await accounts.get(accountId, { lock: 'update' });
      account.balance += entry.amount;
      account.entries = [...(account.entries ?? []), entries.create(entry)];
      await orm.saveAll();
    }),

    bulk: transferBy(async ({ accounts, entries, op }, { number, entry }) => {
      await accounts.updateWhere({ number }, { balance: op.increment(entry.amount) });
      await entries.insertMany([entry]);
    }),

    language: transferBy(async ({ orm }, { number, entry }) => {
      await orm.query('UPDATE Account SET balance = balance + ? WHERE number = ?', [entry.amount, number]);
      await orm.query(
        'INSERT INTO Entry (owner, tag, accountId, amount) VALUES (:owner, :tag, :accountId, :amount)',
        entry,
      );
    }),

    sql: transferBy((client, { number, entry: { owner, tag, accountId, amount } }) =>
      withRawSql(client, async (isMine) => {
        const { orm, sql } = client;
        await orm.db.execute(
          sql`UPDATE account SET balance = balance + ${amount} WHERE number = ${number} AND ${isMine}`,
        );
        await orm.db.insert('entry', { tenant_id: owner, owner, tag, account_id: accountId, amount });
      }),
    ),
  },
});
