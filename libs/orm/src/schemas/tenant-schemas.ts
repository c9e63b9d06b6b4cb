import { BoundedCache } from '@tenon/db-adapter';
import type { SchemaSnapshot } from '@tenon/dialect';
import type { MetadataCache, Refreshed } from '@tenon/metadata-cache';
import type { Tenant } from '@tenon/tenancy';
import type { TransactionFrame, TransactionManager } from '@tenon/transaction-manager';

/** The least time between two rechecks of a schema that proved unchanged, since every request could trigger one. */
const RECHECK_EVERY_MS = 1000;

/** Each tenant's schema, as the caller's transaction sees it. */
export class TenantSchemas {
  readonly #perTransaction = new WeakMap<TransactionFrame, { edits: number; snapshot: Promise<SchemaSnapshot> }>();
  readonly #confirmed = new BoundedCache<string, number>(1000);

  /** @param introspect Reads from the database, in the current transaction if there is one. */
  constructor(
    readonly cache: MetadataCache,
    private readonly transactions: TransactionManager,
    private readonly introspect: (tenant: Tenant) => Promise<SchemaSnapshot>,
  ) {}

  /** Returns a promise only when this process does not have it. */
  of(tenant: Tenant): SchemaSnapshot | Promise<SchemaSnapshot> {
    const frame = this.transactions.frameFor(tenant.route);
    const transaction = frame?.transaction as TransactionFrame | undefined;
    const cached = transaction?.schemaEdits ? undefined : this.cache.peek(tenant.location);
    if (cached) return cached;
    if (!frame) return this.cache.load(tenant.location, () => this.introspect(tenant));

    // Read on the caller's own connection, since waiting for a second could deadlock. Do not cache the result: it may
    // include uncommitted changes.
    const read = async (): Promise<SchemaSnapshot> =>
      (transaction?.schemaEdits ? undefined : await this.cache.find(tenant.location)) ??
      this.cache.intern(await this.introspect(tenant));
    if (!transaction) return read();
    const known = this.#perTransaction.get(transaction);
    if (known?.edits === transaction.schemaEdits) return known.snapshot;
    if (!known) transaction.onCommit.push(() => void this.#warmQuietly(tenant));
    const snapshot = read();
    this.#perTransaction.set(transaction, { edits: transaction.schemaEdits, snapshot });
    snapshot.catch(() => this.#perTransaction.delete(transaction));
    return snapshot;
  }

  /** Reads the schema from the database now, and tells every process. */
  refresh(tenant: Tenant): Promise<Refreshed> {
    return this.cache.refresh(tenant.location, () => this.introspect(tenant));
  }

  /** A statement made from `used` did not fit the database. True if there is a newer schema to try it with. */
  async recheck(tenant: Tenant, used: SchemaSnapshot): Promise<boolean> {
    const { location, route } = tenant;
    const cached = this.cache.peek(location);
    const frame = this.transactions.frameFor(route);
    if (frame?.transaction && (frame.transaction as TransactionFrame).schemaEdits > 0) return false;
    if (cached && cached !== used) return true;
    if ((this.#confirmed.get(location) ?? 0) > Date.now()) return false;
    if (frame) await this.cache.invalidate(location);
    const current = await Promise.resolve(
      frame ? this.of(tenant) : this.refresh(tenant).then(({ snapshot }) => snapshot),
    ).catch(() => undefined);
    if (current === used) this.#confirmed.set(location, Date.now() + RECHECK_EVERY_MS);
    return current !== undefined && current !== used;
  }

  /**
   * Fills the cache after a commit. Otherwise a tenant that is only used in transactions would be read again in each.
   */
  async #warmQuietly(tenant: Tenant): Promise<void> {
    await this.cache.load(tenant.location, () => this.introspect(tenant)).catch(() => undefined);
  }
}
