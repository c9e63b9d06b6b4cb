import type {
  Column,
  ColumnType,
  Index,
  Reference,
  ReferentialAction,
  TableOptions,
  ValueType,
  View,
} from '../schema/schema-model';
import type { Fragment } from '../sql/fragment';

/** SQL that the program wrote. DDL takes no parameters, so a fragment may hold names but no values. */
export type SqlText = string | Fragment;

export type DefaultDefinition =
  | string
  | number
  | bigint
  | boolean
  | Date
  | Uint8Array
  | Fragment
  | { readonly expression: SqlText }
  /** The value of a JSON or array column. */
  | readonly unknown[]
  | Readonly<Record<string, unknown>>
  | null;

/** A column as it is written by hand or as it was described. It needs a `type`, a `nativeType`, or both. */
export interface ColumnDefinition extends Partial<Omit<Column, 'default' | 'generated' | 'onUpdate' | 'element'>> {
  readonly name: string;
  readonly element?: ColumnType | ValueType;
  readonly default?: DefaultDefinition;
  /** `null` makes a generated column an ordinary one. */
  readonly generated?: { readonly expression: SqlText; readonly stored?: boolean } | null;
  readonly onUpdate?: SqlText;
  /** Short for a unique index on this column alone. */
  readonly unique?: boolean;
  readonly first?: boolean;
  readonly after?: string;
}

/** It needs `columns`, `parts`, or both. */
export interface IndexDefinition extends Partial<Omit<Index, 'where'>> {
  readonly where?: SqlText;
}

export interface ReferenceDefinition extends Partial<Omit<Reference, 'onDelete' | 'onUpdate'>> {
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete?: ReferentialAction | Lowercase<ReferentialAction>;
  readonly onUpdate?: ReferentialAction | Lowercase<ReferentialAction>;
}

export interface CheckDefinition {
  readonly name?: string;
  readonly expression: SqlText;
  readonly column?: string;
}

export interface TableDefinition {
  /** Ignored, so that a description can be passed as it is. */
  readonly name?: string;
  readonly columns: readonly ColumnDefinition[];
  /** By default, the columns marked `primary`. */
  readonly primaryKey?: string | readonly string[];
  readonly indexes?: readonly IndexDefinition[];
  readonly references?: readonly ReferenceDefinition[];
  readonly checks?: readonly CheckDefinition[];
  readonly options?: TableOptions;
}

export type ViewDefinition = SqlText | (Partial<Omit<View, 'definition'>> & { readonly definition?: SqlText });
