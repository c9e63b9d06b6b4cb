export type Engine = 'postgres' | 'mysql' | 'sqlite';

/** What a column holds, in terms that every engine shares. `other` is read and written as the engine's text. */
export type ColumnType =
  | 'boolean'
  | 'smallint'
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'double'
  | 'char'
  | 'varchar'
  | 'text'
  | 'uuid'
  | 'enum'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'json'
  | 'binary'
  | 'array'
  | 'other';

/** As much of a column as it takes to read and write its values. */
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
}

export interface Index {
  readonly name: string;
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** The condition of a partial index. */
  readonly where?: string;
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
}

export interface Check {
  readonly name: string;
  readonly expression: string;
}

export interface Table {
  readonly name: string;
  readonly primaryKey: readonly string[];
  readonly columns: readonly Column[];
  readonly indexes: readonly Index[];
  readonly references: readonly Reference[];
  readonly checks: readonly Check[];
}

export interface View {
  readonly name: string;
  readonly columns: readonly Column[];
}

export const SNAPSHOT_FORMAT = 1;

/** A whole schema as plain JSON. Equal schemas have equal fingerprints, wherever they live. */
export interface SchemaSnapshot {
  readonly format: typeof SNAPSHOT_FORMAT;
  readonly engine: Engine;
  readonly fingerprint: string;
  readonly tables: readonly Table[];
  readonly views: readonly View[];
}
