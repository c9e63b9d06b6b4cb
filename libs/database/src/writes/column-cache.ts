import { BoundedCache, type Server } from '@tenon/db-adapter';
import type { Column } from '@tenon/dialect';
import type { Caller } from '@tenon/transaction-manager';
import { schemaHostFor } from '../schema/schema-host-for';
import type { DatabaseHost } from '../statements/database-host';

/** `undefined` stands for a table that the catalog does not list, such as a temporary one. */
export type Columns = readonly Column[] | undefined;

interface Entry {
  readonly columns: Promise<Columns>;
  readonly schemaVersion: number;
  readonly expires: number;
  settled: boolean;
}

/** How long column types are relied on, since another program may change them. */
const LIFETIME_MS = 60_000;
const MOST_TABLES = 500;

const caches = new WeakMap<Server, BoundedCache<string, Entry>>();

/** What `insert`, `update` and `delete` know about one table's columns. */
export class ColumnCache {
  readonly #entries: BoundedCache<string, Entry>;
  readonly #key: string;

  constructor(
    private readonly host: DatabaseHost,
    private readonly caller: Caller,
    private readonly table: string,
    private readonly namespace = caller.route.namespace,
  ) {
    const { server, pool } = caller.route;
    this.#entries = caches.get(server) ?? new BoundedCache(MOST_TABLES);
    caches.set(server, this.#entries);
    this.#key = `${pool}\0${namespace ?? ''}\0${table}`;
  }

  async get(): Promise<Columns> {
    const { transactions } = this.host;
    const { route } = this.caller;
    const { schemaVersion } = route.server;
    if (transactions.transactionFor(route)?.schemaEdits) return this.#read();
    const known = this.#entries.get(this.#key);
    const current = known?.schemaVersion === schemaVersion && known.expires > Date.now();
    if (current && known.settled) return known.columns;
    // A transaction reads the columns by itself. A shared read could deadlock, by waiting for the transaction's
    // connection.
    const alone = transactions.frameFor(route) !== undefined;
    if (current && !alone) return known.columns;

    const entry = { columns: this.#read(), schemaVersion, expires: Date.now() + LIFETIME_MS, settled: false };
    if (!alone) this.#entries.set(this.#key, entry);
    let columns: Columns;
    try {
      return (columns = await entry.columns);
    } finally {
      entry.settled = true;
      if (columns) this.#entries.set(this.#key, entry);
      else this.forget();
    }
  }

  forget(): void {
    this.#entries.delete(this.#key);
  }

  async #read(): Promise<Columns> {
    const reader = schemaHostFor(this.host, () => this.caller);
    const { catalog } = await reader.dialect();
    const scope = { namespace: this.namespace, name: this.table };
    const { tables, views } = await catalog.describe((sql, params) => reader.read(sql, params), scope);
    return (tables[0] ?? views[0])?.columns;
  }
}
