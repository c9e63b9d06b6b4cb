/** What an engine can do. Code outside the dialects and drivers asks these, and never for an engine's name. */
export interface Capabilities {
  /** INSERT ... RETURNING. */
  readonly returning: boolean;
  /** UPDATE ... RETURNING. */
  readonly updateReturning: boolean;
  /** An upsert can name the key that it conflicts on. Otherwise any unique key triggers it. */
  readonly conflictTarget: boolean;
  /** DDL joins a transaction. Otherwise it would commit it, and is refused inside one. */
  readonly transactionalDdl: boolean;
  /** Any failed statement aborts the transaction, up to the latest savepoint. */
  readonly errorsAbortTransaction: boolean;
  /** Two transactions can write to one database at the same time. */
  readonly concurrentWriters: boolean;
  /** A foreign key can wait until the commit to be checked. */
  readonly deferrableConstraints: boolean;
  /** SELECT ... FOR UPDATE. */
  readonly rowLocks: boolean;
  /** Decimals keep all their digits. Otherwise they are stored as doubles. */
  readonly exactDecimals: boolean;
  /** Columns can hold arrays. */
  readonly arrays: boolean;
  /**
   * What qualifies a table's name. With `database`, one connection reaches every database of the server; with
   * `schema`, a connection belongs to one database and reaches all its schemas.
   */
  readonly namespaces: 'schema' | 'database' | 'none';
  /** NULL sorts after every value in ascending order. */
  readonly nullsSortLast: boolean;
  /** Bound values in one statement. */
  readonly maxParameters: number;
}
