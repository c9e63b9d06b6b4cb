import type { Check, Column, Index, Reference, Table, ValueType, View } from './schema-model';

// A spec is a user's definition after it has been checked and its defaults filled in. A description read from a catalog
// is also a valid spec for that engine.

export interface ColumnSpec extends ValueType, Omit<Column, keyof ValueType> {
  readonly first?: boolean;
  readonly after?: string;
}

export interface TableSpec extends Omit<Table, 'columns'> {
  readonly columns: readonly ColumnSpec[];
}

export type ViewSpec = Omit<View, 'columns'>;

export type TableChange =
  | { readonly kind: 'addColumn'; readonly column: ColumnSpec }
  | { readonly kind: 'modifyColumn'; readonly column: ColumnSpec; readonly from: Column }
  | { readonly kind: 'dropColumn'; readonly column: Column }
  | { readonly kind: 'addPrimaryKey'; readonly columns: readonly string[] }
  | { readonly kind: 'dropPrimaryKey' }
  | { readonly kind: 'addIndex'; readonly index: Index }
  | { readonly kind: 'dropIndex'; readonly index: Index }
  | { readonly kind: 'addReference'; readonly reference: Reference }
  | { readonly kind: 'dropReference'; readonly reference: Reference }
  | { readonly kind: 'addCheck'; readonly check: Check }
  | { readonly kind: 'dropCheck'; readonly check: Check };
