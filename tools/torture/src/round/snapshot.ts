import type { Engine } from '../cluster/engine';
import type { Tenant } from '../plan/plan';
import { sharesTables } from '../plan/roster';
import {
  entryFact,
  type Fact,
  invoiceFact,
  labelFact,
  lineFact,
  linkFact,
  noteFacts,
  voidFact,
} from '../workload/facts';
import type { Fleet } from './fleet';

export interface StoredAccount {
  readonly number: number;
  readonly balance: number;
  /** The sum of its ledger's entries. */
  readonly booked: number;
  readonly motto: unknown;
}

/** What one tenant's tables hold at the end of a round. */
export interface Stored {
  readonly facts: readonly Fact[];
  readonly accounts: readonly StoredAccount[];
  /** The `owner` of each row. */
  readonly owners: readonly string[];
}

/** By the tenant's id. A tenant that was removed is not in it. */
export type Snapshot = ReadonlyMap<string, Stored>;

interface Tables {
  account: { id: number; owner: string; number: number; balance: number; [motto: string]: unknown };
  entry: { owner: string; tag: string; account_id: number; amount: number };
  note: { owner: string; number: number; log: string };
  invoice: { id: number; owner: string; tag: string; voided_by: string | null; deleted_at: unknown };
  line: { owner: string; tag: string; invoice_id: number };
  label: { id: number; owner: string; name: string };
  invoice_label: { invoice_id: number; label_id: number };
}

/** Reads with the engine's own driver, so that what the checkers see owes nothing to Tenon. */
export async function takeSnapshot(engine: Engine, fleet: Fleet): Promise<Snapshot> {
  const snapshot = new Map<string, Stored>();
  for (const tenant of fleet.tenants) snapshot.set(tenant.id, await readTenant(engine, fleet, tenant));
  return snapshot;
}

async function readTenant(engine: Engine, fleet: Fleet, tenant: Tenant): Promise<Stored> {
  const where = sharesTables(tenant.placement) ? `WHERE tenant_id = '${tenant.id}'` : '';
  const read = <Name extends keyof Tables>(table: Name): Promise<Tables[Name][]> =>
    engine.query(fleet.locate(tenant), `SELECT * FROM ${table} ${where}`) as Promise<Tables[Name][]>;
  const [accounts, entries, notes, invoices, lines, labels, links] = await Promise.all([
    read('account'),
    read('entry'),
    read('note'),
    read('invoice'),
    read('line'),
    read('label'),
    read('invoice_label'),
  ]);
  const invoiceTags = new Map(invoices.map(({ id, tag }) => [id, tag]));
  const labelNames = new Map(labels.map(({ id, name }) => [id, name]));

  return {
    facts: [
      ...entries.map((entry) => entryFact(entry.account_id - tenant.keyOffset, entry)),
      ...notes.flatMap(({ number, log }) => noteFacts(number, log)),
      ...invoices.flatMap(invoiceFacts),
      ...lines.map((line) => lineFact(line.tag, invoiceTags.get(line.invoice_id))),
      ...labels.map(({ name }) => labelFact(name)),
      ...links.map((link) => linkFact(labelNames.get(link.label_id), invoiceTags.get(link.invoice_id))),
    ],
    accounts: accounts.map(({ id, number, balance, [fleet.mottoColumn]: motto }) => {
      const booked = entries.filter((entry) => entry.account_id === id).reduce((sum, { amount }) => sum + amount, 0);
      return { number, balance, booked, motto };
    }),
    owners: [accounts, entries, notes, invoices, lines, labels].flat().map(({ owner }) => owner),
  };
}

function invoiceFacts({ tag, voided_by, deleted_at }: Tables['invoice']): Fact[] {
  if (deleted_at !== null) return [invoiceFact(tag), voidFact(voided_by, tag)];
  if (voided_by !== null) return [invoiceFact(tag), `voids: ${voided_by} signs ${tag} and leaves it`];
  return [invoiceFact(tag)];
}
