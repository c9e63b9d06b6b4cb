import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ColumnDefault, ColumnType } from '@tenon/dialect';
import type { RelationSpec } from './relations';

/** A class that can be built with no arguments. */
export type ModelClass<T extends object = object> = new () => T;

export interface ColumnOptions {
  /** The column's name in the table, where it does not follow from the property's. */
  name?: string;
  type?: ColumnType;
  /** Characters of text, or digits of a decimal. */
  length?: number;
  scale?: number;
  nullable?: boolean;
  primary?: boolean;
  /** The server numbers new rows. */
  identity?: boolean;
  /** The column's default in the database. Only a model that is not introspected needs to say it. */
  default?: ColumnDefault;
  /** The members of an enum. */
  values?: readonly string[];
  /** Pins an integer column to one JavaScript type. */
  as?: 'bigint' | 'string';
  /** The property that holds the value, so that loading and saving go past a getter and setter. */
  field?: string;
  /** Left out by `JSON.stringify`. */
  hidden?: boolean;
  /** `false` refuses the empty string. */
  allowEmpty?: boolean;
  skipOnInsert?: boolean;
  skipOnUpdate?: boolean;
  /** Checked with a query before the value is written. */
  unique?: boolean;
  /** A zod, valibot or other Standard Schema for the value. */
  validate?: StandardSchemaV1;
}

/** A table's columns, written by hand. A table from a schema snapshot fits too. */
export interface ManualMetadata {
  readonly columns: readonly {
    readonly name: string;
    readonly type: ColumnType;
    readonly size?: number | null;
    readonly scale?: number | null;
    /** True unless the column is part of the key. */
    readonly nullable?: boolean;
    readonly default?: ColumnDefault;
    readonly primary?: boolean;
    readonly autoIncrement?: boolean;
    readonly values?: readonly string[];
  }[];
  readonly primaryKey?: readonly string[];
}

export interface ModelOptions {
  table?: string;
  /** By property: options, the column's name, or `false` for a property that is not stored. */
  columns?: Readonly<Record<string, ColumnOptions | string | false>>;
  relations?: Readonly<Record<string, RelationSpec>>;
  /** Where the columns come from. By default they are introspected, unless the model declares a key and types. */
  metadata?: 'introspection' | 'annotations' | ManualMetadata;
  readOnly?: boolean;
  /** The integer field that guards against lost updates: `version`, or the one named. */
  version?: boolean | string;
  /** Keeps `createdAt` and `updatedAt`, or the fields named. */
  timestamps?: boolean | { createdAt?: string | false; updatedAt?: string | false };
  /** Has `delete` set a timestamp or a flag: `deletedAt`, or the field named. */
  softDelete?: boolean | string;
  /** Has `assign` and `JSON.stringify` call methods such as `setName()` and `getName()`. */
  accessors?: boolean;
  /** Its rows belong to no tenant, so it needs no tenant column in shared tables. */
  global?: boolean;
  /** Properties that `JSON.stringify` leaves out. */
  hidden?: readonly string[];
  /** Fields, or groups of fields, that are checked with a query before they are written. */
  unique?: readonly (string | readonly string[])[];
  /** A zod, valibot or other Standard Schema for the record's fields. */
  validate?: StandardSchemaV1;
}

/** Supplies models' columns in place of introspection. */
export abstract class MetadataStrategy {
  /** Asked once for each model that has no `metadata` of its own. `undefined` leaves the model as it would be. */
  abstract describe(model: ModelClass, table: string): ManualMetadata | undefined;
}

/** How names in the database become names in the program. */
export interface Naming {
  /** A column's property. By default `customer_id`, `CustomerId` and `CustomerID` all give `customerId`. */
  property?(column: string, table: string): string;
  /** The table of a model that names none. */
  table?(model: string): string;
}
