import type { Account } from './models';
import { CACHE, type Client, defineOperation } from './operation';

function auditBy(read: (client: Client) => Promise<Account[]>) {
  return async (client: Client): Promise<void> => {
    const accounts = await read(client);
    const total = accounts.reduce((sum, { balance }) => sum + balance, 0);
    // On MySQL, a transaction sees the rows that it wrote as they are now, and the others as they were when it began.
    const isConsistent = client.engine !== 'mysql' || !client.orm.db.inTransaction;
    client.saw({ owners: accounts.map(({ owner }) => owner), ...(isConsistent && { total }) });
  };
}

/** Adds up all balances, read by one statement. It also leaves the accounts in the scope, for later steps to meet. */
export const audit = defineOperation({
  name: 'audit',
  weight: 1,
  generate: () => ({}),
  variants: {
    find: auditBy(({ accounts }) => accounts.find()),
    cached: auditBy(({ accounts }) => accounts.find({ cache: CACHE })),
    builder: auditBy(({ accounts }) => accounts.query().all()),
  },
});
