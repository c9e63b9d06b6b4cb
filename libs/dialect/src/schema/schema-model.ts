export type Engine = 'postgres' | 'mysql' | 'sqlite';

export const COLUMN_TYPES = [
  'boolean',
  'smallint',
  'integer',
  'bigint',
  'decimal',
  'float',
  'double',
  'char',
  'varchar',
  'text',
  'uuid',
  'enum',
  'date',
  'time',
  'timestamp',
  'json',
  'binary',
  'array',
  'other',
] as const;

/** What a column holds, in terms that every engine shares. `other` is read and written as the engine's text. */
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** The part of a column's description that is needed to read and write its values. */
export interface ValueType {
  readonly type: ColumnType;
  /** The engine's own spelling, complete enough to declare the column again. */
  readonly nativeType?: string;
  /** Characters of text, digits of a decimal, or bytes of a binary value. */
  readonly size?: number | null;
  /** Digits after the point, of a decimal or of a time's seconds. */
  readonly scale?: number | null;
  readonly unsigned?: boolean;
  readonly withTimeZone?: boolean;
  readonly collation?: string;
  /** The members of an enum, in order. */
  readonly values?: readonly string[];
  /** What an array holds. */
  readonly element?: ValueType;
  /** Present when `nativeType` names a domain. The other fields describe the type beneath it. */
  readonly domain?: Domain;
}

export interface Domain {
  readonly baseType: string;
  readonly checks: readonly string[];
}

/** A constant, SQL that the server evaluates, or `null` for no default. */
export type ColumnDefault = string | number | boolean | { readonly expression: string } | null;

export interface Column extends ValueType {
  readonly name: string;
  readonly nativeType: string;
  readonly size: number | null;
  readonly scale: number | null;
  readonly nullable: boolean;
  readonly default: ColumnDefault;
  readonly primary: boolean;
  /** The server numbers new rows: AUTO_INCREMENT, a serial or identity column, or SQLite's row id. */
  readonly autoIncrement: boolean;
  readonly identity?: 'always' | 'byDefault';
  /** The server computes the value, and it cannot be written. */
  readonly generated?: { readonly expression: string; readonly stored: boolean };
  /** SQL that the server assigns whenever the row changes. */
  readonly onUpdate?: string;
  readonly comment?: string;
  /** The engine that `nativeType`, `collation` and the expressions are written for. */
  readonly engine?: Engine;
  /** The place in the primary key, from 1. Only where the key's order is not that of the columns. */
  readonly keyPosition?: number;
  /** The start and step of an identity column. Absent if both are 1. */
  readonly sequence?: { readonly start: number; readonly increment: number };
  /** A row id without AUTOINCREMENT: the number of a deleted last row is given out again. */
  readonly reusesIds?: boolean;
  /** Left out of `SELECT *`. */
  readonly invisible?: boolean;
}

/** One key of an index: a column or an expression. */
export interface IndexPart {
  readonly column?: string;
  readonly expression?: string;
  readonly descending?: boolean;
  /** Only when it is not the default for the direction. */
  readonly nulls?: 'first' | 'last';
  /** How much of the start of each value is indexed. */
  readonly length?: number;
  readonly collation?: string;
  readonly operatorClass?: string;
}

/** Any index but that of the primary key. */
export interface Index {
  readonly name: string;
  /** A key that is an expression shows as its text. */
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** The condition of a partial index. */
  readonly where?: string;
  /** The keys in full. Only when one of them is more than a column in ascending order. */
  readonly parts?: readonly IndexPart[];
  /** The method, unless it is a B-tree: `fulltext`, `spatial`, `hash`, `gin` and so on. */
  readonly using?: string;
  /** Columns that are stored in the index without being keys. */
  readonly include?: readonly string[];
  readonly nullsNotDistinct?: boolean;
  /** It was declared as a table constraint. Set only on engines that distinguish constraints from indexes. */
  readonly constraint?: boolean;
  readonly deferrable?: 'immediate' | 'deferred';
  /** The whole `EXCLUDE ...` clause of an exclusion constraint. */
  readonly exclusion?: string;
}

export type ReferentialAction = 'NO ACTION' | 'RESTRICT' | 'CASCADE' | 'SET NULL' | 'SET DEFAULT';

export interface Reference {
  readonly name: string;
  readonly columns: readonly string[];
  /** Only when the referenced table is in another schema than this one. */
  readonly referencedSchema?: string;
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  /** Only for a deferrable constraint: when it is checked unless a transaction says otherwise. */
  readonly deferrable?: 'immediate' | 'deferred';
  /** The columns of a composite key must be all null or all set. */
  readonly matchFull?: boolean;
}

export interface Check {
  readonly name: string;
  readonly expression: string;
  /** The column whose declaration holds the check, on an engine where the two can only be changed together. */
  readonly column?: string;
}

export interface Partition {
  readonly name: string;
  /** The partition's bounds, in the engine's own SQL. */
  readonly bound: string;
  readonly partitionBy?: string;
  readonly partitions?: readonly Partition[];
}

/** An engine ignores the options of the others. */
export interface TableOptions {
  readonly comment?: string;
  /** MySQL's storage engine. */
  readonly engine?: string;
  readonly charset?: string;
  readonly collation?: string;
  /** The first number that the auto-increment column gives out. Never part of a description. */
  readonly autoIncrement?: number;
  /** What follows `PARTITION BY`. */
  readonly partitionBy?: string;
  readonly partitions?: readonly Partition[];
  readonly inherits?: readonly string[];
  readonly unlogged?: boolean;
  readonly withoutRowid?: boolean;
  readonly strict?: boolean;
  /** The module of an SQLite virtual table, with its arguments. */
  readonly using?: string;
}

export interface Table {
  readonly name: string;
  readonly primaryKey: readonly string[];
  readonly columns: readonly Column[];
  readonly indexes: readonly Index[];
  readonly references: readonly Reference[];
  readonly checks: readonly Check[];
  readonly options?: TableOptions;
}

export interface View {
  readonly name: string;
  readonly columns: readonly Column[];
  /** The query. Empty when the server hides it from this user. */
  readonly definition?: string;
  /** The names of the columns, where they are declared apart from the query. */
  readonly aliases?: readonly string[];
  readonly materialized?: boolean;
}

export type WriteEvent = 'insert' | 'update' | 'delete';

/** The effects that a table's triggers and rules may have on one kind of write, which its reply does not show. */
export interface TriggerEffects {
  readonly table: string;
  readonly event: WriteEvent;
  /** The reply may leave out rows that were written, or an error may leave some written. */
  readonly skipsRows: boolean;
  /** A row may get another primary key than it was given. */
  readonly setsKey: boolean;
  /** Other rows of the table may change. */
  readonly changesRows: boolean;
  /** The columns of each unique key on which a conflict deletes the existing row (SQLite's ON CONFLICT REPLACE). */
  readonly replacingKeys?: readonly (readonly string[])[];
}

export interface SchemaContents {
  readonly tables: readonly Table[];
  readonly views: readonly View[];
  /** @internal Only in the description of a whole schema. */
  readonly triggerEffects?: readonly TriggerEffects[];
}

export const SNAPSHOT_FORMAT = 1;

/** A whole schema as plain JSON. Equal schemas have equal fingerprints, wherever they live. */
export interface SchemaSnapshot {
  readonly format: typeof SNAPSHOT_FORMAT;
  readonly engine: Engine;
  readonly fingerprint: string;
  readonly tables: readonly Table[];
  readonly views: readonly View[];
  /** @internal Absent where there are none. */
  readonly triggerEffects?: readonly TriggerEffects[];
}
