import type { Evidence, Finding } from './checker';

/** Each account's motto, which is its tenant's id, has come through every migration. */
export function* migratedData({ snapshot }: Evidence): Generator<Finding> {
  for (const [tenant, { accounts }] of snapshot) {
    const damaged = accounts.find(({ motto }) => motto !== tenant);
    if (damaged) yield { tenant, message: `The motto of account ${damaged.number} is ${String(damaged.motto)}.` };
  }
}
