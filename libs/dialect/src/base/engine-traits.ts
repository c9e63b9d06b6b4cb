/** How an engine behaves where engines differ. Unlike `Capabilities`, these are not for users to override. */
export interface EngineTraits {
  /** An upsert names no key, so a row that conflicts on any unique key triggers it. */
  readonly upsertsOnAnyKey: boolean;
  /** In a transaction, a plain read sees a snapshot, while writes and foreign key checks see the latest rows. */
  readonly onlyLockingReadsSeeLatest: boolean;
  /** A generated key never collides with one that was given by hand. A sequence can lag behind those. */
  readonly counterSkipsGivenKeys: boolean;
  /** An auto-increment column that is given 0 generates a key, as it does for NULL. */
  readonly generatesKeyForZero: boolean;
  /** CHAR values are trimmed and BINARY values padded, so that the value as sent may not find its row. */
  readonly adjustsFixedWidthValues: boolean;
  /** A CHAR column ignores trailing spaces when it compares. */
  readonly charIgnoresTrailingSpaces: boolean;
  /** The hidden column that finds a row of an ordinary table even after its key has changed. */
  readonly rowIdColumn: string | undefined;
  /** A trigger can change the row that was just written, which RETURNING then does not show. */
  readonly afterTriggersCanChangeRow: boolean;
  /** A trigger cannot assign to NEW, so RETURNING shows nothing that any trigger did to the row. */
  readonly onlyAfterTriggersChangeRow: boolean;
  /** Triggers commonly store a new row in another table, as partitioning by hand does. The INSERT then returns no row. */
  readonly triggersCanRerouteInserts: boolean;
  /** What the engine's error names when a foreign key is violated. With the constraint comes its table. */
  readonly foreignKeyErrorNames: readonly ('constraint' | 'column')[];
  /** A quoted table name matches in any case. */
  readonly tableNamesIgnoreCase: boolean;
  /** A quoted column name matches in any case. */
  readonly columnNamesIgnoreCase: boolean;
  /** The TypeScript types of what the driver gives for a column whose type has no portable name. */
  readonly driverTypes: (nativeType: string) => readonly string[];
}
