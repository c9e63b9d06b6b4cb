import type { Fragment } from '../sql/fragment';
import type { Lexicon } from '../text/lexicon';
import type { MigrationStatement } from './migration-rules';

/** Makes and drops one kind of place for tenants: databases, or schemas. */
export interface PlaceSql {
  /** Gives a row if it exists. */
  find(name: string): Fragment;
  /** @param owner A role, on an engine where places have owners. */
  create(name: string, owner: string | undefined): Fragment;
  drop(name: string): Fragment;
}

/** An engine that keeps each database in a file has none of this. */
export interface Provisioning {
  readonly databases: PlaceSql;
  readonly schemas?: PlaceSql;
  /** Where tables go when no schema is named. */
  readonly defaultSchema?: string;
  /** What to connect to in order to make a database, when the server's URL names none. */
  readonly maintenanceDatabase?: string;
  /** Databases that belong to the engine. */
  readonly systemDatabases: readonly string[];
  /** Matches the schemas that do. */
  readonly systemSchemas?: RegExp;
}

/** A table that has the tenant column. */
export interface SharedTable {
  readonly schema: string;
  readonly name: string;
  /** The column's type, as SQL. */
  readonly type: string;
  readonly hasDefault: boolean;
  /** The roles that may truncate it though the policies apply to them, as a list in SQL. */
  readonly truncators: string | null;
}

/** A statement that acts on tables as a whole: it empties them, drops or rewrites those it names, or drops all. */
export interface PolicyBypass {
  readonly kind: 'truncate' | 'alter' | 'dropAll';
  readonly sql: string;
}

/** A table that the current role sees only through policies, or a shared one that it may not truncate. */
export interface RestrictedTable {
  /** It stays the same when the table is renamed. */
  readonly id: string;
  readonly schema: string;
  readonly name: string;
  readonly owner: string;
  readonly isOwned: boolean;
  readonly isFiltered: boolean;
  readonly mayTruncate: boolean;
  /** It has Tenon's policy. */
  readonly isShared: boolean;
}

/** How the owner of tables frees itself of their policies for the rest of a transaction. */
export interface PolicyExemption {
  /** From here to the end of the transaction, a statement that a policy would filter is refused. */
  readonly failInsteadOfFiltering: string;
  /** Runs the checks and triggers that wait for the commit. */
  readonly runDeferred: string;
  /** Gives one value: the `RestrictedTable`s, as JSON. */
  restricted(schema: string | undefined): Fragment;
  /** Likewise the `id`, `schema` and `name` of those among these tables that still exist. */
  locate(ids: readonly string[]): Fragment;
  lift(table: RestrictedTable): Fragment[];
  restore(table: RestrictedTable): Fragment[];
  /** Whether a driver's error may be such a refusal. */
  isRefusal(error: unknown): boolean;
  /** Whether this SQL has an exception handler that would swallow one. */
  catchesRefusal(text: string): boolean;
  /** Counts the stored functions that have such a handler. */
  readonly anyFunctionCatchesRefusal: Fragment;
  /** Why a statement cannot be exempted, if it cannot. */
  obstacleIn(statement: MigrationStatement): string | undefined;
}

/** Policies that hold every statement to the rows of the tenant that the driver has set. */
export interface RowSecurity {
  /** A catalog query for `SharedTable` rows. It takes the schema, or null, and the tenant column. */
  readonly tables: string;
  secure(table: SharedTable, column: string): Fragment[];
  /**
   * Takes the same, and gives a row, `{ problem, advisory }`, for each way in which the current role can get past the
   * policies. An advisory one is no reason to refuse raw SQL, since `bypassesIn` finds the statements that would use it.
   */
  readonly audit: string;
  bypassesIn(this: void, script: string, lexicon: Lexicon): PolicyBypass[];
  /** Takes the schema, or null. Gives each shared table that confines the current role, and `yes` if it may truncate it. */
  readonly filteredTables: string;
  readonly exemption: PolicyExemption;
}
