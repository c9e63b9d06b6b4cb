import type { Tenant } from '../plan/plan';
import { ACCOUNTS, NOTES, OPENING_BALANCE } from '../workload/schema';
import type { Application } from './application';

/** Gives a new tenant its accounts and notes. It can be repeated after a failure. */
export function openBooks({ orm, accounts, notes }: Application, tenant: Tenant, mottoColumn: string): Promise<void> {
  const rows = <Values>(length: number, values: Values): (Values & { id: number; number: number; owner: string })[] =>
    Array.from({ length }, (_, index) => ({
      id: tenant.keyOffset + index + 1,
      number: index + 1,
      owner: tenant.id,
      ...values,
    }));

  return orm.withTenant(tenant.id, () =>
    orm.db.transaction(async () => {
      if (await accounts.exists()) return;
      await accounts.insertMany(rows(ACCOUNTS, { balance: OPENING_BALANCE, [mottoColumn]: tenant.id }));
      await notes.insertMany(rows(NOTES, { log: '', version: 1 }));
    }),
  );
}
