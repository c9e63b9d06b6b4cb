import { entryFact, ledgerSubject } from './facts';
import type { Entry } from './models';
import { CACHE, type Client, defineOperation } from './operation';
import { ACCOUNTS } from './schema';

type EntryRow = Pick<Entry, 'owner' | 'tag' | 'amount'>;

function readBy(read: (client: Client, number: number) => Promise<EntryRow[]>, { cached = false } = {}) {
  return async (client: Client, { account }: { account: number }): Promise<void> => {
    const rows = await read(client, account);
    const facts = rows.map((entry) => entryFact(account, entry));
    client.saw({ owners: rows.map(({ owner }) => owner), subject: ledgerSubject(account), facts, cached });
  };
}

async function included({ accounts }: Client, number: number, options?: { cache: typeof CACHE }): Promise<Entry[]> {
  const found = await accounts.find({ where: { number }, include: { entries: true }, ...options });
  return found.flatMap(({ entries }) => entries);
}

/** Reads an account's entries, through the relation between the two. */
export const readLedger = defineOperation({
  name: 'read-ledger',
  weight: 1,
  generate: (random) => ({ account: random.integer(1, ACCOUNTS) }),
  variants: {
    include: readBy(included),
    cached: readBy((client, number) => included(client, number, { cache: CACHE }), { cached: true }),

    builder: readBy(({ entries }, number) =>
      entries.query().join('account', 'a').where({ 'a.number': number }).select('owner', 'tag', 'amount').all(),
    ),

    language: readBy(({ orm }, number) =>
      orm.query<Entry>('SELECT e FROM Entry e JOIN e.account a WHERE a.number = ?', [number]),
    ),

    stream: readBy(async ({ entries, op }, number) => {
      const rows = [];
      for await (const entry of entries.stream({ where: { account: op.has({ number }) } })) rows.push(entry);
      return rows;
    }),
  },
});
