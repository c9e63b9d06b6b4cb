/* eslint-disable @typescript-eslint/no-explicit-any -- a model that declares no fields has fields of any type */
import type { ReadingOptions } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import type {
  Combination,
  Comparison,
  Direction,
  FieldName,
  FieldTest,
  Include,
  Loaded,
  RelationName,
  Where,
} from '@tenon/model-core';
import type { ModelClass } from '@tenon/model-mapping';
import type { Sort } from '../tree/operands';
import type { Expr } from './expr';

/** What the types know of a query so far. */
export interface Known {
  /** The model, or the row, that it reads from. */
  root: unknown;
  /** The type of each field, by `name` for the root's and by `alias.name`. */
  fields: unknown;
  /** The record of each alias, with `null` if an outer join may find none. */
  sources: unknown;
  /** The row of each common table. */
  tables: unknown;
}

export declare const rowType: unique symbol;
export declare const valueType: unique symbol;

/** Any query with rows of this type. */
export interface Subquery<Row> {
  readonly [rowType]: Row;
}

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};
export type Nothing = Record<never, never>;

export type FieldsOf<T> = { [Name in FieldName<T>]: Name extends keyof T ? Exclude<T[Name], undefined> : any };
type Qualified<Alias extends string, T, Missing = never> = {
  [Name in FieldName<T> as `${Alias}.${Name}`]: FieldsOf<T>[Name] | Missing;
};
type OnlyQualified<Fields> = Pick<Fields, keyof Fields & `${string}.${string}`>;

export interface Unknown {
  root: unknown;
  fields: Nothing;
  sources: Nothing;
  tables: Nothing;
}

/** A query that starts from `T`, and can see the aliases and common tables of `Outer`. */
export interface Starting<T, Alias extends string, Outer extends Known = Unknown> {
  root: T;
  fields: FieldsOf<T> & Qualified<Alias, T> & OnlyQualified<Outer['fields']>;
  sources: Record<Alias, T> & Outer['sources'];
  tables: Outer['tables'];
}

export interface Joining<K extends Known, T, Alias extends string, Missing> {
  root: K['root'];
  fields: K['fields'] & Qualified<Alias, T, Missing>;
  sources: K['sources'] & Record<Alias, T | Missing>;
  tables: K['tables'];
}

export interface Defining<K extends Known, Name extends string, Row> {
  root: K['root'];
  fields: K['fields'];
  sources: K['sources'];
  tables: K['tables'] & Record<Name, Row>;
}

/** Keeps only the common tables. */
export interface TablesOf<K extends Known> extends Omit<Unknown, 'tables'> {
  tables: K['tables'];
}

export type FieldRef<K extends Known> = keyof K['fields'] & string;

export type RelationRef<K extends Known> =
  | RelationName<K['root']>
  | {
      [Alias in keyof K['sources'] & string]: `${Alias}.${RelationName<NonNullable<K['sources'][Alias]>>}`;
    }[keyof K['sources'] & string];

type Element<Value> = Value extends readonly (infer Item)[] ? Item : Value;
type TargetOf<T, Name> = Name extends keyof T ? Element<NonNullable<T[Name]>> : object;

export type Readable<K extends Known> = ModelClass | Subquery<unknown> | (keyof K['tables'] & string);

export type RowOf<K extends Known, From> =
  From extends ModelClass<infer T>
    ? T
    : From extends Subquery<infer Row>
      ? Row
      : From extends keyof K['tables']
        ? K['tables'][From]
        : From extends `${infer Alias}.${infer Name}`
          ? TargetOf<NonNullable<K['sources'][Alias & keyof K['sources']]>, Name>
          : TargetOf<K['root'], From>;

/** A field by its name, or an expression. */
export type Argument<K extends Known> = FieldRef<K> | Expr<any>;

export type ValueOf<K extends Known, Given> =
  Given extends Expr<infer Value>
    ? Value
    : Given extends Subquery<infer Row>
      ? Row[keyof Row] | null
      : Given extends keyof K['fields']
        ? K['fields'][Given]
        : unknown;

/** A decimal is a string, and it can be compared with any number. */
type Like<Value> = Value extends number | bigint
  ? number | bigint | string
  : Value extends string
    ? string extends Value
      ? string | number | bigint
      : Value
    : Value extends Date
      ? Date | string
      : Value;

type Computed<Value> = Expr<Like<Value> | null> | Subquery<Record<string, Like<Value> | null>> | Fragment;

/** What an expression of this type can be compared with. */
export type Operand<Value> = unknown extends Value ? unknown : Like<NonNullable<Value>> | Computed<NonNullable<Value>>;

type Test<Value> = FieldTest<Value> | Computed<NonNullable<Value>> | Comparison<Operand<Value>>;
type FindFilter<T> = Exclude<Where<T>, Fragment | Combination<any>>;
type TestOf<Fields, Name> = Name extends keyof Fields ? Test<Fields[Name]> : never;

type Filter<K extends Known, Keys> = {
  [Name in keyof K['fields'] | keyof Keys | RelationName<K['root']>]?: Name extends keyof Keys
    ? Test<Keys[Name]>
    : TestOf<K['fields'], Name> | (Name extends keyof FindFilter<K['root']> ? FindFilter<K['root']>[Name] : never);
};

/** Every key of a filter is optional, so an expression or a function would pass for one. */
interface OnlyData {
  readonly [valueType]?: never;
  readonly [Symbol.hasInstance]?: never;
}

/** A filter as in `find`, which may also name `alias.field` and compare with expressions. */
export type Condition<K extends Known, Row = undefined> =
  (Filter<K, Selected<Row>> & OnlyData) | Expr<boolean | null> | Fragment | Conditions<K, Row>;
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only an interface can refer to itself here
interface Conditions<K extends Known, Row> extends Combination<Condition<K, Row>> {}

type Selected<Row> = [Row] extends [undefined] ? Nothing : Row;

export type KeyRef<K extends Known, Row> = FieldRef<K> | (keyof Selected<Row> & string);

export type Ordering<K extends Known, Row = undefined> =
  KeyRef<K, Row> | { readonly [Name in KeyRef<K, Row>]?: Direction } | Expr<unknown> | Sort;

export type Selection<K extends Known> = Readonly<Record<string, Argument<K> | Subquery<unknown> | Fragment>>;

export type WithNames<K extends Known, Row, Names extends string> = Flat<
  Selected<Row> & { [Name in Names as Name extends `${string}.${infer Last}` ? Last : Name]: ValueOf<K, Name> }
>;
export type WithValues<K extends Known, Row, Given> = Flat<
  Selected<Row> & { -readonly [Key in keyof Given]: ValueOf<K, Given[Key]> }
>;

/** The row as another query reads it. */
export type PlainRow<K extends Known, Row> = [Row] extends [undefined] ? FieldsOf<K['root']> : Row;

export type Result<K extends Known, Row, I = undefined, Plain = false> = [Row] extends [undefined]
  ? Loaded<K['root'], I, undefined, Plain>
  : Row;

export interface QueryOptions<Plain = boolean> extends ReadingOptions {
  /** Gives plain objects where there would be records. */
  plain?: Plain;
  /** Gives records that the scope does not keep, and that are never written. */
  readOnly?: boolean;
}

export type Includable<K extends Known, Row> = ([Row] extends [undefined] ? Include<K['root']> : never) | undefined;
