import { BoundedCache, type ConnectionTarget, Events, readTarget, Server } from '@tenon/db-adapter';
import type { Column } from '@tenon/dialect';
import { type Caller, TransactionManager } from '@tenon/transaction-manager';
import { Database } from './database';
import type { DatabaseHost } from './database-host';
import { readColumns } from './schema-host-for';

/** How long `insert`, `update` and `delete` rely on a table's column types, which another program may change. */
const COLUMNS_LIFETIME_MS = 60_000;

class LoneHost implements DatabaseHost {
  readonly transactions = new TransactionManager();
  readonly events = new Events();
  readonly database: Database;
  readonly #caller: Caller;
  readonly #tables = new BoundedCache<string, { columns: readonly Column[]; expires: number }>(500);

  constructor(target: ConnectionTarget) {
    this.#caller = { route: new Server('default', readTarget(target, 'connect'), this.events).route(), wrote: false };
    this.database = new Database(this);
  }

  caller(): Caller {
    return this.#caller;
  }

  allowRawSql(): void {}

  async columnsOf({ route }: Caller, table: string): Promise<readonly Column[] | undefined> {
    const shared = !this.transactions.transactionFor(route)?.schemaEdits;
    const known = shared ? this.#tables.get(table) : undefined;
    if (known && known.expires > Date.now()) return known.columns;
    const columns = await readColumns(this, this.#caller, table);
    if (shared && columns) this.#tables.set(table, { columns, expires: Date.now() + COLUMNS_LIFETIME_MS });
    return columns;
  }

  schemaChanged(): void {
    this.#tables.clear();
  }

  async close(): Promise<void> {
    await Promise.all([this.#caller.route.server.close(), this.transactions.rollBackAll()]);
  }
}

/** Opens a first connection, so that a wrong address or password shows at once. */
export async function connect(target: ConnectionTarget): Promise<Database> {
  const host = new LoneHost(target);
  const { route } = host.caller();
  await route.server.reach(route);
  return host.database;
}
