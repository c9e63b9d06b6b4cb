import type { Events, Route } from '@tenon/db-adapter';
import type { Column } from '@tenon/dialect';
import type { Caller, TransactionManager } from '@tenon/transaction-manager';

/** What a `Database` sends its statements to: a single database, or the current tenant's. */
export interface DatabaseHost {
  readonly transactions: TransactionManager;
  readonly events: Events;
  /** Throws if there is no current tenant where one is needed. */
  caller(): Caller;
  /**
   * Throws unless the caller may send raw SQL, which Tenon cannot confine to a tenant. Returns a promise only if it
   * must query.
   */
  allowRawSql(caller: Caller): Promise<void> | void;
  /** The columns of a table, from a cache; `undefined` if there is no such table. */
  columnsOf(caller: Caller, table: string): Promise<readonly Column[] | undefined>;
  /** Called once a change to the schema is committed. */
  schemaChanged(route: Route): Promise<void> | void;
  /** Called for each statement that may change rows. The caller awaits what it returns. */
  watchWrite?<T>(caller: Caller, writing: Promise<T>): Promise<T>;
  close(): Promise<void>;
}
