import type { Fragment, Frame } from '@tenon/dialect';
import { checkKeys, invalidQuery, kindOf } from '@tenon/errors';
import type { ModelClass } from '@tenon/model-mapping';
import { queryOf, termOf } from '../tree/operands';
import type { Alias, ModelQuery, ModelWindow, Term, TermOf } from '../tree/tree';
import type {
  Argument,
  Condition,
  FieldRef,
  Known,
  Ordering,
  Readable,
  RowOf,
  Starting,
  Subquery,
  ValueOf,
} from './builder-types';
import { Expr } from './expr';
import type { QueryBuilder } from './query-builder';
import type { References } from './references';

type OrMany<T> = T | readonly T[];
type Held<Given> = Given extends Expr<infer Value> ? Value : Given;
type NullIf<Value> = Extract<Value, null>;

export interface WindowOptions<K extends Known> {
  partitionBy?: OrMany<Argument<K>>;
  orderBy?: OrMany<Ordering<K>>;
  /** The first and last row of the frame, counted from the current one: `[-2, 0]`, `[-Infinity, 0]`. */
  rows?: readonly [from: number, to: number];
}

/** A call that `over` can give a window. */
export class Aggregate<K extends Known, Value> extends Expr<Value> {
  readonly #call: TermOf<'call'>;
  readonly #references: References;

  /** @internal */
  constructor(call: TermOf<'call'>, references: References) {
    super(call);
    this.#call = call;
    this.#references = references;
  }

  over(window: WindowOptions<K> = {}): Expr<Value> {
    checkKeys(window, ['partitionBy', 'orderBy', 'rows'], 'over');
    const { partitionBy = [], orderBy = [], rows } = window;
    const frame: Frame | undefined = rows && { unit: 'ROWS', from: rows[0], to: rows[1] };
    const over: ModelWindow = {
      partitionBy: ([partitionBy] as unknown[]).flat().map((part) => this.#references.term(part)),
      orderBy: this.#references.orders(orderBy),
      frame,
    };
    return new Expr({ ...this.#call, over });
  }
}

/** A CASE, which is NULL where no branch holds unless `else` says otherwise. */
export class Choice<K extends Known, Value> extends Expr<Value | null> {
  readonly #branches: TermOf<'case'>['branches'];
  readonly #references: References;

  /** @internal */
  constructor(branches: TermOf<'case'>['branches'], references: References) {
    super({ kind: 'case', branches });
    this.#branches = branches;
    this.#references = references;
  }

  when<Then>(condition: Condition<K>, then: Then): Choice<K, Value | Held<Then>> {
    const branch = { when: this.#references.condition(condition), then: termOf(then) };
    return new Choice([...this.#branches, branch], this.#references);
  }

  else<Else>(otherwise: Else): Expr<Value | Held<Else>> {
    return new Expr({ kind: 'case', branches: this.#branches, otherwise: termOf(otherwise) });
  }
}

/** The `q` that a builder's callbacks are given. A string among a function's arguments is a field's name. */
export class Expressions<K extends Known> {
  readonly #references: References;
  readonly #start: (from: unknown, alias: Alias | undefined) => unknown;

  /** @internal */
  constructor(references: References, start: (from: unknown, alias: Alias | undefined) => unknown) {
    this.#references = references;
    this.#start = start;
  }

  field<Name extends FieldRef<K>>(name: Name): Expr<K['fields'][Name]> {
    return new Expr({ kind: 'name', ...this.#references.split(name) });
  }

  value<Value>(value: Value): Expr<Value> {
    return new Expr({ kind: 'value', value });
  }

  /** A fragment, with the type that you state. Expressions may be among its values. */
  sql<Value = unknown>(fragment: Fragment): Expr<Value> {
    const term = termOf(fragment);
    if (term.kind !== 'sql') throw invalidQuery(`q.sql takes a sql fragment, not ${kindOf(fragment)}.`);
    return new Expr(term);
  }

  /** A filter as an expression. */
  matches(condition: Condition<K>): Expr<boolean> {
    return new Expr(this.#references.condition(condition));
  }

  when<Then>(condition: Condition<K>, then: Then): Choice<K, Held<Then>> {
    return new Choice<K, never>([], this.#references).when(condition, then);
  }

  /** Starts a subquery, which can use this query's aliases and common tables. */
  from<From extends Readable<K>, const Name extends string = never>(
    from: From,
    alias?: Name,
  ): QueryBuilder<Starting<RowOf<K, From>, Name, K>, From extends ModelClass ? undefined : RowOf<K, From>> {
    return this.#start(from, alias) as never;
  }

  exists(query: Subquery<unknown>): Expr<boolean> {
    return new Expr({ kind: 'exists', query: subquery(query, 'q.exists') });
  }

  /** The one value that a query selects, or NULL if it finds no row. */
  scalar<Row>(query: Subquery<Row>): Expr<Row[keyof Row] | null> {
    return new Expr({ kind: 'subquery', query: subquery(query, 'q.scalar') });
  }

  /** Counts the rows or, given an argument, its values that are not NULL. */
  count(of?: Argument<K>): Aggregate<K, number> {
    return this.#call('COUNT', of === undefined ? [] : [of]);
  }

  countDistinct(of: Argument<K>): Expr<number> {
    return new Expr({ kind: 'call', name: 'COUNT', args: [this.#references.term(of)], distinct: true });
  }

  sum<Of extends Argument<K>>(of: Of): Aggregate<K, ValueOf<K, Of> | null> {
    return this.#call('SUM', [of]);
  }

  avg<Of extends Argument<K>>(
    of: Of,
  ): Aggregate<K, (NonNullable<ValueOf<K, Of>> extends string ? string : number) | null> {
    return this.#call('AVG', [of]);
  }

  min<Of extends Argument<K>>(of: Of): Aggregate<K, ValueOf<K, Of> | null> {
    return this.#call('MIN', [of]);
  }

  max<Of extends Argument<K>>(of: Of): Aggregate<K, ValueOf<K, Of> | null> {
    return this.#call('MAX', [of]);
  }

  rowNumber(): Pick<Aggregate<K, number>, 'over'> {
    return this.#call<number>('ROW_NUMBER', []);
  }

  rank(): Pick<Aggregate<K, number>, 'over'> {
    return this.#call<number>('RANK', []);
  }

  denseRank(): Pick<Aggregate<K, number>, 'over'> {
    return this.#call<number>('DENSE_RANK', []);
  }

  lag<Of extends Argument<K>>(of: Of, rows = 1): Pick<Aggregate<K, ValueOf<K, Of> | null>, 'over'> {
    return this.#call<never>('LAG', [of, this.value(rows)]);
  }

  lead<Of extends Argument<K>>(of: Of, rows = 1): Pick<Aggregate<K, ValueOf<K, Of> | null>, 'over'> {
    return this.#call<never>('LEAD', [of, this.value(rows)]);
  }

  coalesce<Of extends Argument<K>, Else extends Argument<K>>(
    of: Of,
    otherwise: Else,
  ): Expr<NonNullable<ValueOf<K, Of>> | NullIf<ValueOf<K, Else>>> {
    return this.#call('COALESCE', [of, otherwise]);
  }

  lower<Of extends Argument<K>>(of: Of): Expr<string | NullIf<ValueOf<K, Of>>> {
    return this.#call('LOWER', [of]);
  }

  upper<Of extends Argument<K>>(of: Of): Expr<string | NullIf<ValueOf<K, Of>>> {
    return this.#call('UPPER', [of]);
  }

  concat<Parts extends Argument<K>[]>(...parts: Parts): Expr<string | NullIf<ValueOf<K, Parts[number]>>> {
    return this.#call('CONCAT', parts);
  }

  round<Of extends Argument<K>>(of: Of, digits = 0): Expr<ValueOf<K, Of>> {
    return this.#call('ROUND', [of, this.value(digits)]);
  }

  year<Of extends Argument<K>>(of: Of): Expr<number | NullIf<ValueOf<K, Of>>> {
    return this.#call('YEAR', [of]);
  }

  month<Of extends Argument<K>>(of: Of): Expr<number | NullIf<ValueOf<K, Of>>> {
    return this.#call('MONTH', [of]);
  }

  /** Any portable or registered function, with the result type that you state. */
  call<Value = unknown>(name: string, ...args: Argument<K>[]): Aggregate<K, Value> {
    if (typeof name !== 'string') throw invalidQuery(`A function is named by a string, not by ${kindOf(name)}.`);
    return this.#call(name.toUpperCase(), args);
  }

  #call<Value>(name: string, given: readonly unknown[]): Aggregate<K, Value> {
    const args = given.map((arg): Term => this.#references.term(arg));
    return new Aggregate({ kind: 'call', name, args }, this.#references);
  }
}

export function subquery(given: unknown, user: string): ModelQuery {
  const query = queryOf(given);
  if (!query) throw invalidQuery(`${user} takes a query, not ${kindOf(given)}.`);
  return query;
}
