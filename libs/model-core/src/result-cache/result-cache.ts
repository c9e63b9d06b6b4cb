import type { Statement } from '@tenon/db-adapter';
import type { SchemaSnapshot } from '@tenon/dialect';
import type { Mapping } from '@tenon/model-mapping';
import type { RedisLink } from '@tenon/redis';
import type { Scope, Tenant } from '@tenon/tenancy';
import type { TransactionFrame, TransactionManager } from '@tenon/transaction-manager';
import type { TablesRead } from '../conditions/tables-read';
import type { ReadOptions } from '../inputs/read-options';
import { digestOf, packRows, unpackRows } from './entries';
import { MemoryStore } from './memory-store';
import { RedisStore } from './redis-store';
import type { ResultStore } from './result-store';
import { stampsOfRead, stampsOfWrite, WHOLE_SCHEMA } from './stamps';

const USUAL_MAX_BYTES = 32 * 2 ** 20;

export interface ResultCacheOptions {
  /** Redis when `redis` is set, else memory. */
  store?: 'memory' | 'redis' | undefined;
  /** The most that the memory store holds: 32 MiB by default. */
  maxBytes?: number | undefined;
}

interface ResultCacheHost {
  readonly transactions: TransactionManager;
  readonly schemas: { of(tenant: Tenant): SchemaSnapshot | Promise<SchemaSnapshot> };
}

export interface CachedRead {
  readonly reads: TablesRead;
  /** Whether these rows agree with the records that the scope holds. If not, the database is asked. */
  readonly accepts: (rows: readonly unknown[][]) => boolean;
}

/** The rows of statements that asked to be cached, until they expire or a write invalidates them. */
export class ResultCache {
  readonly #store: ResultStore;
  /** The stamps that each open transaction will drop when it commits. */
  readonly #pendingDrops = new WeakMap<TransactionFrame, Set<string>>();

  constructor(
    private readonly host: ResultCacheHost,
    redis: RedisLink | undefined,
    { store, maxBytes = USUAL_MAX_BYTES }: ResultCacheOptions = {},
  ) {
    this.#store = redis && store !== 'memory' ? new RedisStore(redis) : new MemoryStore(maxBytes);
  }

  /** A lock needs a transaction, so a read with one is never cached either. */
  serves(scope: Scope, { cache, signal }: ReadOptions): boolean {
    return !!cache && !signal?.aborted && this.host.transactions.frameFor(scope.route) === undefined;
  }

  async rows(scope: Scope, statement: Statement, { cache }: ReadOptions, read: CachedRead): Promise<unknown[][]> {
    const { tenant, route } = scope;
    const snapshot = await this.host.schemas.of(tenant);
    const lifetimeMs = Math.ceil((cache as { lifetime: number }).lifetime * 1000);
    const caller = [tenant.location, route.tenant, tenant.generation, route.server.settings.username];
    const key = digestOf([...caller, snapshot.fingerprint, lifetimeMs, statement.sql, statement.params]);

    const expiresAt = performance.now() + lifetimeMs;
    const found = await this.#store.find(
      tenant.location,
      key,
      stampsOfRead(read.reads, snapshot, route.tenant),
      lifetimeMs,
    );
    if (!found) return (await this.host.transactions.run(scope, statement)).rows;
    const cached = found.entry && unpackRows(found.stamp, found.entry);
    if (cached && read.accepts(cached)) return cached;

    // From the primary: a replica may not have the write that dropped the last result.
    const { rows } = await this.host.transactions.run({ route, wrote: true }, statement);
    const entry = packRows(found.stamp, rows);
    const left = Math.floor(expiresAt - performance.now());
    if (left > 0 && entry.length <= this.#store.largest) await this.#store.put(key, entry, left);
    return rows;
  }

  /** Invalidates the results that a write may have changed, once it commits. Without a mapping, that is all of the schema's. */
  afterWrite<T>({ tenant, route }: Scope, mapping: Mapping | undefined, writing: Promise<T>): Promise<T> {
    const stamps = mapping ? stampsOfWrite(mapping, route.tenant) : [WHOLE_SCHEMA];
    const transaction = this.host.transactions.transactionFor(route);
    // A write that fails, as by a time-out, may have happened all the same.
    if (!transaction) return writing.finally(() => this.#store.drop(tenant.location, stamps));
    const due = this.#pendingDrops.get(transaction) ?? this.#watch(transaction, tenant.location);
    for (const stamp of stamps) due.add(stamp);
    return writing;
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  #watch(transaction: TransactionFrame, location: string): Set<string> {
    const due = new Set<string>();
    const drop = (): Promise<void> | undefined => this.#store.drop(location, due);
    this.#pendingDrops.set(transaction, due);
    // Before the user's own callbacks, which may read.
    transaction.onCommit.unshift(drop);
    // The answer to a COMMIT can be lost, and a lone statement is sent without a BEGIN.
    transaction.onRollback.push(() => void ((transaction.commitSent || !transaction.begun) && drop()));
    return due;
  }
}
