/* eslint-disable @typescript-eslint/no-explicit-any -- a model that declares no fields has records of any shape */
import type { Cancellation } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import type { Combination, Comparison, Increment, RelationTest } from './querying/op';

type Scalar = string | number | bigint | boolean | Date | Uint8Array;
type Element<Value> = Value extends readonly (infer Item)[] ? Item : Value;
type Properties<T> = {
  [Name in keyof T & string]-?: 0 extends 1 & T[Name]
    ? Name
    : NonNullable<T[Name]> extends (...args: never[]) => unknown
      ? never
      : Name;
}[keyof T & string];

/** A class that declares no properties, as in plain JavaScript, may have any. */
type Declared<T> = [Properties<T>] extends [never] ? Record<string, any> : T;
type IsLoose<T> = string extends keyof Declared<T> ? true : false;

/** A property is taken for a relation if it is optional and holds objects. */
export type RelationName<T> =
  IsLoose<T> extends true
    ? string
    : {
        [Name in Properties<T>]: undefined extends T[Name]
          ? Element<NonNullable<T[Name]>> extends Scalar
            ? never
            : unknown extends T[Name]
              ? never
              : Name
          : never;
      }[Properties<T>];

export type FieldName<T> = IsLoose<T> extends true ? string : Exclude<Properties<T>, RelationName<T>>;

type Of<T, Name> = IsLoose<T> extends true ? any : T[Name & keyof T];
type Target<T, Name> = Element<NonNullable<Of<T, Name>>>;

export type RelatedValue<T, Name> = Exclude<Of<T, Name>, undefined>;

/** What a field takes besides values of its own type: a number for a decimal, digits for a number, text for a timestamp. */
type Input<Value> = Value extends string
  ? string extends Value
    ? string | number
    : Value
  : Value extends number | bigint
    ? number | bigint | `${number}`
    : Value extends Date
      ? Date | string
      : Value;

export type FieldTest<Value> =
  Input<Value> | Comparison<Input<Value> | Fragment> | Fragment | Combination<FieldTests<Value>>;
type FieldTests<Value> = Input<Value> | Comparison<Input<Value> | Fragment>;

type RelationFilter<T, Name> =
  | RelationTest<Target<T, Name>>
  | Combination<RelationTest<Target<T, Name>> | null>
  | (NonNullable<Of<T, Name>> extends readonly unknown[] ? never : Target<T, Name> | null);

type Filter<T> =
  IsLoose<T> extends true
    ? Record<string, unknown>
    : { [Name in FieldName<T>]?: FieldTest<Exclude<Of<T, Name>, undefined>> } & {
        [Name in RelationName<T>]?: RelationFilter<T, Name>;
      };

export type Where<T> = Filter<T> | Fragment | Combined<T>;
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only an interface can refer to itself here
interface Combined<T> extends Combination<Where<T>> {}

export type Direction = `${'asc' | 'desc'}${'' | ' nulls first' | ' nulls last'}`;

type Order<T> =
  IsLoose<T> extends true
    ? Record<string, unknown>
    : { [Name in FieldName<T>]?: Direction } & { [Name in RelationName<T>]?: Order<Target<T, Name>> };

export type OrderBy<T> = Order<T> | FieldName<T> | readonly (Order<T> | FieldName<T>)[];

export type Select<T> = readonly FieldName<T>[] | { readonly [Name in FieldName<T>]?: boolean };

export interface IncludeOptions<T> {
  where?: Where<T>;
  include?: Include<T>;
  select?: Select<T>;
  orderBy?: OrderBy<T>;
  /** For each owner. */
  limit?: number | string;
  offset?: number | string;
  withDeleted?: boolean;
}

export type Include<T> =
  readonly RelationName<T>[] | { readonly [Name in RelationName<T>]?: boolean | IncludeOptions<Target<T, Name>> };

export type LockOption = 'update' | 'share' | { mode?: 'update' | 'share'; skipLocked?: boolean; noWait?: boolean };

export interface CountOptions<T> extends Cancellation {
  where?: Where<T>;
  /** Takes in soft-deleted rows. */
  withDeleted?: boolean;
}

export interface GetOptions<T, I = Include<T>, S = Select<T>, Plain = boolean> extends Omit<CountOptions<T>, 'where'> {
  include?: I;
  select?: S;
  /** Locks the rows, but not those that they include, until the transaction ends. */
  lock?: LockOption;
  /** Gives plain objects that nothing tracks. */
  plain?: Plain;
  /** Gives records that the scope does not keep, and that are never written. */
  readOnly?: boolean;
}

export interface FindOptions<T, I = Include<T>, S = Select<T>, Plain = boolean> extends GetOptions<T, I, S, Plain> {
  where?: Where<T>;
  orderBy?: OrderBy<T>;
  limit?: number | string;
  offset?: number | string;
}

type Named<Given> = Given extends readonly (infer Name)[]
  ? Name
  : { [Name in keyof Given]-?: false extends Given[Name] ? never : Name }[keyof Given];
type Option<Options, Name extends string> = Options extends { readonly [Key in Name]: infer Value } ? Value : undefined;

type LoadedRelation<Value, Options, Plain> = Value extends readonly (infer Item)[]
  ? Loaded<Item, Option<Options, 'include'>, Option<Options, 'select'>, Plain>[]
  : Value extends object
    ? | Loaded<Value, Option<Options, 'include'>, Option<Options, 'select'>, Plain>
      | (Options extends { where: unknown } ? null : never)
    : Value;

type Included<T, I, Plain> = {
  [Name in Named<I> & keyof T]: LoadedRelation<
    Exclude<T[Name], undefined>,
    Name extends keyof I ? I[Name] : true,
    Plain
  >;
};
type Chosen<T, S> = [S] extends [undefined] ? FieldName<T> : Named<S>;
type Fields<T, S, Plain> = [Plain] extends [true]
  ? Pick<T, Chosen<T, S> & keyof T>
  : [S] extends [undefined]
    ? T
    : Omit<T, Exclude<FieldName<T>, Named<S>>>;

/** What a read gives: the relations that it includes are there, and the fields that it does not select are not. */
export type Loaded<T, I = undefined, S = undefined, Plain = false> =
  IsLoose<T> extends true
    ? T & Record<string, any>
    : [I] extends [undefined]
      ? Fields<T, S, Plain>
      : Included<T, I, Plain> & Fields<T, S, Plain>;

/** A record of the model, though it may have been loaded with only some of its fields. */
export type AnyOf<T> = T | Partial<T>;

/** Values for some of a model's fields. */
export type Values<T> = { [Name in FieldName<T>]?: Input<Of<T, Name>> };

/** Values for fields, and records or their data for relations. */
export type Data<T> =
  IsLoose<T> extends true
    ? object
    : Values<T> & {
        [Name in RelationName<T>]?: NonNullable<Of<T, Name>> extends readonly (infer Item)[]
          ? readonly (Item | Data<Item>)[]
          : Target<T, Name> | Data<Target<T, Name>> | null;
      };

export type Updates<T> = {
  [Name in FieldName<T>]?:
    Input<Of<T, Name>> | Fragment | (NonNullable<Of<T, Name>> extends number | bigint | string ? Increment : never);
};

export type Key<T> = Exclude<Scalar, boolean> | Values<T>;

export type FieldValue<T, Name> = NonNullable<Of<T, Name>>;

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
