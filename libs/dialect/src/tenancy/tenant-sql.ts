import type { Fragment } from '../sql/fragment';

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
}

/** Policies that hold every statement to the rows of the tenant that the driver has set. */
export interface RowSecurity {
  /** A catalog query for `SharedTable` rows. It takes the schema, or null, and the tenant column. */
  readonly tables: string;
  secure(table: SharedTable, column: string): Fragment[];
  /** Takes the same, and gives a row, `{ problem }`, for each way in which the current role can get past the policies. */
  readonly audit: string;
}
