import { type ConnectionTarget, Events, readTarget, Server } from '@tenon/db-adapter';
import { type Caller, TransactionManager } from '@tenon/transaction-manager';
import { Database } from './database';
import type { DatabaseHost } from './statements/database-host';
import { ColumnCache, type Columns } from './writes/column-cache';

class SingleDatabaseHost implements DatabaseHost {
  readonly transactions = new TransactionManager();
  readonly events = new Events();
  readonly database: Database;
  readonly #caller: Caller;

  constructor(target: ConnectionTarget) {
    this.#caller = { route: new Server('default', readTarget(target, 'connect'), this.events).route(), wrote: false };
    this.database = new Database(this);
  }

  caller(): Caller {
    return this.#caller;
  }

  allowRawSql(): void {}

  columnsOf(caller: Caller, table: string): Promise<Columns> {
    return new ColumnCache(this, caller, table).get();
  }

  // The column cache goes by the server's own count of schema changes.
  schemaChanged(): void {}

  async close(): Promise<void> {
    await Promise.all([this.#caller.route.server.close(), this.transactions.rollBackAll()]);
  }
}

/** Opens a first connection, so that a wrong address or password shows at once. */
export async function connect(target: ConnectionTarget): Promise<Database> {
  const host = new SingleDatabaseHost(target);
  const { route } = host.caller();
  await route.server.reach(route);
  return host.database;
}
