import type { Events, Route } from '@tenon/db-adapter';
import type { Column } from '@tenon/dialect';
import type { Caller, TransactionManager } from '@tenon/transaction-manager';

/** What a `Database` is a view of: a lone database, or whichever tenant is current. */
export interface DatabaseHost {
  readonly transactions: TransactionManager;
  readonly events: Events;
  /** Throws if nobody is calling, as outside a tenant's scope. */
  caller(): Caller;
  /** Fails unless the caller may send SQL that Tenon cannot confine to its tenant. A promise only if it has to ask. */
  allowRawSql(caller: Caller): Promise<void> | void;
  /** The columns of a table, from a cache; `undefined` if there is no such table. */
  columnsOf(caller: Caller, table: string): Promise<readonly Column[] | undefined>;
  /** Called once a change to the schema is committed. */
  schemaChanged(route: Route): Promise<void> | void;
  /** Sees a statement that may change rows on its way, and gives what the caller is to wait for. */
  watchWrite?<T>(caller: Caller, writing: Promise<T>): Promise<T>;
  close(): Promise<void>;
}
