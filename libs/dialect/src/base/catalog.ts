import type { SchemaContents } from '../schema/schema-model';
import type { Parameter } from '../sql/nodes';

/** Runs a catalog query. The caller supplies it, since a dialect has no connection. */
export type CatalogReader = (sql: string, params?: readonly Parameter[]) => Promise<object[]>;

export interface CatalogScope {
  /** `undefined` is the connection's own. */
  readonly namespace: string | undefined;
  /** Narrows the answer to one table or view. */
  readonly name?: string | undefined;
}

export interface Relation {
  readonly name: string;
  readonly kind: 'table' | 'view';
}

export interface StoredObject {
  readonly kind: 'table' | 'view' | 'index' | 'trigger';
  readonly name: string;
  readonly table: string;
  readonly sql: string;
}

/** The objects that already exist in a schema, which new DDL must not clash with. */
export interface Surroundings {
  /** The names that a new index, constraint or partition cannot have, in lower case. */
  readonly objects: ReadonlySet<string>;
  /** The named types, spelt as in a `nativeType`, each with its members if it is an enum. */
  readonly types: ReadonlyMap<string, readonly string[] | null>;
  /** What is needed to rebuild a table, on an engine that alters tables that way. */
  readonly stored?: {
    /** In the order in which they were created. */
    readonly objects: readonly StoredObject[];
    readonly foreignKeys: 'off' | 'immediate' | 'deferred';
  };
}

/** Reads what a schema holds. No call needs more queries for more tables. */
export interface Catalog {
  list(read: CatalogReader, scope: CatalogScope): Promise<Relation[]>;
  describe(read: CatalogReader, scope: CatalogScope): Promise<SchemaContents>;
  /** Whether the last query on this connection left out a table, as a server may inside a transaction while DDL waits. */
  skippedTable?(read: CatalogReader): Promise<boolean>;
  /** @param wantedTypes Types of other schemas to look for as well. */
  surroundings(
    read: CatalogReader,
    namespace: string | undefined,
    wantedTypes: readonly string[],
  ): Promise<Surroundings>;
}
