/* eslint-disable @typescript-eslint/no-explicit-any -- a model that declares no fields has records of any shape */
import type { ReadingOptions } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import type { Combination, Comparison, Increment, RelationTest } from './operator';

// These types tell fields from relations. Decorators are invisible to types, so they judge by each property's type.

type Scalar = string | number | bigint | boolean | Date | Uint8Array;
type Element<Value> = Value extends readonly (infer Item)[] ? NonNullable<Item> : Value;

/** An interface and a class that does not extend Model look alike, and may be JSON or a record: `either`. */
type KindOf<Value, Item = Element<NonNullable<Value>>> = 0 extends 1 & Value
  ? 'either'
  : unknown extends Value
    ? 'field'
    : [Item] extends [never]
      ? 'field'
      : [Item] extends [(...args: never[]) => unknown]
        ? 'method'
        : [Extract<Item, Scalar | readonly unknown[]>] extends [never]
          ? string extends keyof Item
            ? 'either'
            : 'peekRelated' extends keyof Item
              ? 'relation'
              : unknown extends Item
                ? 'field'
                : [Item] extends [Record<string, unknown>]
                  ? 'field'
                  : 'either'
          : 'field';

type NamesOf<T, Kind> = {
  [Name in keyof T & string]: KindOf<T[Name]> extends Kind ? Name : never;
}[keyof T & string];

/** A class with an index signature, or one that declares no fields, as in plain JavaScript, may have any. */
type IfLoose<T, Then, Else> = string extends keyof T ? Then : [NamesOf<T, 'field'>] extends [never] ? Then : Else;

export type FieldName<T> = IfLoose<T, string, NamesOf<T, 'field' | 'either'>>;
export type RelationName<T> = IfLoose<T, string, NamesOf<T, 'relation' | 'either'>>;

/** A relation that is no property of the class can be named if the model is loose, or the caller states its type. */
export type UnlistedName<T, Stated> = [Stated] extends [never] ? IfLoose<T, string, never> : string;
export type UnlistedValue<Stated> = [Stated] extends [never] ? any : NoInfer<Stated>;

export type Undeclared<T, Value = any> = IfLoose<T, Record<string, Value>, unknown>;

type Of<T, Name> = Name extends keyof T ? Exclude<T[Name], undefined> : any;
type Target<T, Name> = Element<NonNullable<Of<T, Name>>>;
type IsMany<T, Name> = NonNullable<Of<T, Name>> extends readonly unknown[] ? true : false;
type AsField<T, Name, Then> = Name extends FieldName<T> ? Then : never;
type AsRelation<T, Name, Then> = Name extends RelationName<T> ? Then : never;
type PropertyName<T> = FieldName<T> | RelationName<T>;

export type FieldValue<T, Name> = NonNullable<Of<T, Name>>;
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- unlike Exclude, this resolves for `this`
export type RelatedValue<T, Name extends keyof T> = T[Name] & ({} | null);

/** The fields that may hold numbers, which includes every string, since a decimal is one. */
export type NumericName<T> = IfLoose<
  T,
  string,
  {
    [Name in FieldName<T>]: FieldValue<T, Name> extends number | bigint
      ? Name
      : string extends FieldValue<T, Name>
        ? Name
        : never;
  }[FieldName<T>]
>;

// Values that are given.

/**
 * What a field takes besides values of its own type: a number for a decimal, digits for a number, text for a timestamp.
 */
type Input<Value> = Value extends string
  ? string extends Value
    ? string | number
    : Value
  : Value extends number | bigint
    ? number extends Value
      ? number | bigint | `${number}`
      : bigint extends Value
        ? number | bigint | `${number}`
        : Value
    : Value extends Date
      ? Date | string
      : Value extends Uint8Array
        ? Uint8Array
        : Frozen<Value>;

type Frozen<Value> = Value extends Scalar
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly Frozen<Item>[]
    : Value extends object
      ? { readonly [Name in keyof Value]: Frozen<Value[Name]> }
      : Value;

/** Values for some of a model's fields. */
export type Values<T> = IfLoose<T, Record<string, any>, { [Name in FieldName<T>]?: Input<Of<T, Name>> | undefined }>;

type Nested<Record> = AnyOf<Record> | Data<Record>;

/** Values for fields, and records or their data for relations. */
export type Data<T> = IfLoose<
  T,
  Record<string, any>,
  {
    [Name in PropertyName<T>]?:
      | AsField<T, Name, Input<Of<T, Name>>>
      | AsRelation<
          T,
          Name,
          IsMany<T, Name> extends true ? readonly Nested<Target<T, Name>>[] : Nested<Target<T, Name>> | null
        >
      | undefined;
  }
>;

/** The changes of `updateWhere`. */
export type Updates<T> = IfLoose<
  T,
  Record<string, any>,
  {
    [Name in FieldName<T>]?:
      Input<Of<T, Name>> | Fragment | (Name extends NumericName<T> ? Increment : never) | undefined;
  }
>;

/** One value, or an object for a composite key. */
export type Key<T> = Exclude<Scalar, boolean> | Values<T>;

// Filters and orders.

export type FieldTest<Value> =
  | Input<Value>
  | Fragment
  | Comparison<Input<Value> | Fragment>
  | (Value extends string ? Comparison<string, 'pattern'> : never)
  | Combination<FieldTest<Value>>;

type RelationFilter<Record, Many> =
  RelationTest<Record> | (Many extends true ? never : AnyOf<Record> | null) | Combination<RelationFilter<Record, Many>>;

type Filter<T> = IfLoose<
  T,
  Record<string, any>,
  {
    [Name in PropertyName<T>]?:
      AsField<T, Name, FieldTest<Of<T, Name>>> | AsRelation<T, Name, RelationFilter<Target<T, Name>, IsMany<T, Name>>>;
  }
>;

export type Where<T> = Filter<T> | Fragment | Combination<Where<T>>;

export type Direction = `${'asc' | 'desc'}${'' | ' nulls first' | ' nulls last'}`;

type Order<T> = IfLoose<
  T,
  Record<string, any>,
  {
    [Name in PropertyName<T>]?:
      AsField<T, Name, Direction> | AsRelation<T, Name, IsMany<T, Name> extends true ? never : Order<Target<T, Name>>>;
  }
>;

export type OrderBy<T> = Order<T> | FieldName<T> | readonly (Order<T> | FieldName<T>)[];

// The options of reads.

/** A count, which may come as text from a query string. */
export type Size = number | string;

export type Select<T> = readonly FieldName<T>[] | { readonly [Name in FieldName<T>]?: boolean | undefined };

export interface IncludeOptions<T> {
  where?: Where<T> | undefined;
  include?: Include<T> | undefined;
  select?: Select<T> | undefined;
  orderBy?: OrderBy<T> | undefined;
  /** Applies to each owner separately. */
  limit?: Size | undefined;
  offset?: Size | undefined;
  withDeleted?: boolean | undefined;
}

export type Include<T> =
  | readonly RelationName<T>[]
  | ([RelationName<T>] extends [never]
      ? Record<string, never>
      : { readonly [Name in RelationName<T>]?: boolean | IncludeOptions<Target<T, Name>> | undefined });

export type LockOption = 'update' | 'share' | { mode?: 'update' | 'share'; skipLocked?: boolean; noWait?: boolean };

export interface CacheOptions {
  /** Seconds for which the result may be used again, unless the ORM writes to one of its tables first. */
  lifetime: number;
}

export interface CountOptions<T> extends ReadingOptions {
  where?: Where<T> | undefined;
  /** Includes soft-deleted rows. */
  withDeleted?: boolean | undefined;
  cache?: CacheOptions | false | undefined;
}

/** Infers `Given`, but checks the argument against `Allowed`. A plain constraint would accept unknown names. */
type Checked<Given, Allowed> = [Given] extends [never] ? Given : Allowed;

export interface GetOptions<T, I = Include<T>, S = Select<T>, Plain = boolean> extends Omit<CountOptions<T>, 'where'> {
  include?: Checked<I, Include<T>> | undefined;
  select?: Checked<S, Select<T>> | undefined;
  /** Locks the rows, but not those that they include, until the transaction ends. */
  lock?: LockOption | undefined;
  /** Gives plain objects that nothing tracks. */
  plain?: Plain | undefined;
  /** Gives records that the scope does not keep, and that are never written. */
  readOnly?: boolean | undefined;
}

export interface FindOptions<T, I = Include<T>, S = Select<T>, Plain = boolean> extends GetOptions<T, I, S, Plain> {
  where?: Where<T> | undefined;
  orderBy?: OrderBy<T> | undefined;
  limit?: Size | undefined;
  offset?: Size | undefined;
}

export interface PageOptions {
  /** From 1. */
  page?: Size | undefined;
  perPage?: Size | undefined;
  /** The `nextCursor` of the page before. */
  cursor?: string | null | undefined;
}

// What reads give.

declare const model: unique symbol;

/** A record of the model that lacks some of its fields, or whose related records do. */
export interface PartOf<T> {
  readonly [model]?: T;
}

/** A record of the model, though it may have been loaded with only some of its fields. */
export type AnyOf<T> = T | PartOf<T>;

/** The names that `select` or `include` is sure to hold. */
type Named<Given> = Given extends readonly unknown[]
  ? number extends Given['length']
    ? never
    : Given[number]
  : Given extends object
    ? { [Name in keyof Given]-?: Given[Name] extends true | object ? Name : never }[keyof Given]
    : never;

type Option<Options, Name> = Name extends keyof Options ? Options[Name] : undefined;

/** The fields that `select` omits. None, if its type does not list the names. */
type Unselected<T, S> = [Named<S>] extends [never] ? never : Exclude<FieldName<T>, Named<S>>;

/** The included relations that no longer have their declared types. */
type Narrowed<T, I> = {
  [Name in Named<I> & keyof T & keyof I]: I[Name] extends object
    ? | ([Named<Option<I[Name], 'select'>>] extends [never] ? never : Name)
      | ([Narrowed<Target<T, Name>, Option<I[Name], 'include'>>] extends [never] ? never : Name)
      | (IsMany<T, Name> extends true ? never : 'where' extends keyof I[Name] ? Name : never)
    : never;
}[Named<I> & keyof T & keyof I];

/** The included relations that include others. */
type Deepened<I> = {
  [Name in Named<I> & keyof I]: [Named<Option<I[Name], 'include'>>] extends [never] ? never : Name;
}[Named<I> & keyof I];

/** The array of an included relation. Any record can be pushed to it, even one without the nested includes. */
type Members<Item, Member, Plain> = [Plain] extends [true]
  ? Member[]
  : [Item] extends [Member]
    ? Member[]
    : Member[] & { push(...records: Item[]): number; unshift(...records: Item[]): number };

type LoadedRelation<Value, Options, Plain> = Value extends readonly (infer Item)[]
  ? Members<Item, Loaded<Item, Option<Options, 'include'>, Option<Options, 'select'>, Plain>, Plain>
  : Value extends object
    ? | Loaded<Value, Option<Options, 'include'>, Option<Options, 'select'>, Plain>
      | ('where' extends keyof Options ? null : never)
    : Value;

type Included<T, I, Plain> = [Named<I> & keyof T] extends [never]
  ? unknown
  : { [Name in Named<I> & keyof T]: LoadedRelation<Of<T, Name>, Option<I, Name>, Plain> };

type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};

/**
 * The class, less what is missing and what is to be declared anew: `flatMap` would see through an intersection of two
 * arrays. But a class with private members must stay whole, or the record would no longer be one of its.
 */
type Without<T, Missing, Redeclared> = [Missing] extends [never]
  ? [Redeclared] extends [never]
    ? T
    : string extends keyof T
      ? T
      : Pick<T, keyof T> extends T
        ? Omit<T, Redeclared & keyof T>
        : T
  : Omit<T, (Missing | Redeclared) & keyof T> & PartOf<T>;

type PlainRow<T, I, S> = Flat<
  Pick<T, Exclude<NamesOf<T, 'field' | 'either'>, Unselected<T, S> | Named<I>>> & Included<T, I, true>
>;

/** What a read gives: the relations that it includes are there, and the fields that it does not select are not. */
export type Loaded<T, I = undefined, S = undefined, Plain = false> = [Plain] extends [true]
  ? IfLoose<T, Record<string, any>, PlainRow<T, I, S>>
  : [Named<I> | Named<S>] extends [never]
    ? T & Undeclared<T>
    : Included<T, I, false> &
        Without<T, IfLoose<T, never, Unselected<T, S> | Narrowed<T, I>>, Deepened<I>> &
        Undeclared<T>;

export interface Page<T> {
  items: T[];
  total: number;
  /** From 1. */
  page: number;
  perPage: number;
  pageCount: number;
}

export interface CursorPage<T> {
  items: T[];
  /** `null` on the last page. */
  nextCursor: string | null;
}
