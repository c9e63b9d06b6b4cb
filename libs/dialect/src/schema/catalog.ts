import type { Parameter } from '../sql/nodes';
import type { SchemaContents } from './schema-model';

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

/** What a new table has to fit in with. */
export interface NamesInUse {
  /** The names that a new index, constraint or partition cannot have, in lower case. */
  readonly objects: ReadonlySet<string>;
  /** The named types, spelt as in a `nativeType`, each with its members if it is an enum. */
  readonly types: ReadonlyMap<string, readonly string[] | null>;
}

/** Reads what a schema holds. No call needs more queries for more tables. */
export interface Catalog {
  list(read: CatalogReader, scope: CatalogScope): Promise<Relation[]>;
  describe(read: CatalogReader, scope: CatalogScope): Promise<SchemaContents>;
  /** @param wantedTypes Types of other schemas to look for as well. */
  namesInUse(read: CatalogReader, namespace: string | undefined, wantedTypes: readonly string[]): Promise<NamesInUse>;
}
