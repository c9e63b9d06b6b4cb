import type { ReadingOptions } from '@tenon/db-adapter';
import type { SetOperator } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import { type LockOption, readCount, readLock, readOptions, type SessionSource } from '@tenon/model-core';
import type { ModelClass } from '@tenon/model-mapping';
import { runStatement, sqlOf, type SqlText, streamQuery } from '../running/run';
import { registerOperand } from '../tree/operands';
import { joined } from '../tree/operator-terms';
import type { Alias, CommonQuery, Item, ModelJoin, ModelSelect, Origin, Term } from '../tree/tree';
import type * as T from './builder-types';
import { combine } from './combine';
import { Expressions, subquery } from './expressions';
import { References } from './references';

/** An argument, or a callback that builds it with `q`. */
type Made<K extends T.Known, Thing> = Thing | ((q: Expressions<K>) => Thing);
type OrMany<Thing> = Thing | readonly Thing[];
type Joinable<K extends T.Known> = T.RelationRef<K> | T.Readable<K>;
type Combined<K extends T.Known, Row> = QueryBuilder<
  T.Starting<T.PlainRow<K, Row>, never, T.TablesOf<K>>,
  T.PlainRow<K, Row>
>;

export const QUERY_KEYS = ['plain', 'readOnly', 'primary', 'timeout', 'signal'];

interface State {
  readonly models: SessionSource;
  /** With no items until something is selected. */
  readonly select: ModelSelect & { readonly from: Origin };
  /** The names of the common tables that it can use, including those of enclosing queries. */
  readonly tables: ReadonlySet<string>;
}

export function startQuery(
  models: SessionSource,
  from: unknown,
  alias: Alias = Symbol(),
  tables: ReadonlySet<string> = new Set(),
): State {
  return {
    models,
    tables,
    select: { kind: 'select', items: [], joins: [], from: new References(alias).origin(from, alias, undefined) },
  };
}

/** A SELECT over models. Every method gives a new builder, and a builder belongs to no tenant until it is run. */
export class QueryBuilder<K extends T.Known, Row = undefined> {
  declare readonly [T.rowType]: T.PlainRow<K, Row>;
  readonly #state: State;

  /** @internal */
  constructor(state: State) {
    this.#state = state;
    registerOperand(this, () => ({ kind: 'subquery', query: this.#query }));
  }

  /** Joins a relation, or else a model, a query or a common table `on` a condition. */
  join<From extends Joinable<K>, const Name extends string>(
    from: From,
    alias: Name,
    on?: NoInfer<
      Made<T.Joining<K, T.RowOf<K, From>, Name, never>, T.Condition<T.Joining<K, T.RowOf<K, From>, Name, never>>>
    >,
  ): QueryBuilder<T.Joining<K, T.RowOf<K, From>, Name, never>, Row> {
    return this.#join('INNER', from, alias, on);
  }

  /** As `join`, but keeps the rows for which it finds nothing. */
  leftJoin<From extends Joinable<K>, const Name extends string>(
    from: From,
    alias: Name,
    on?: NoInfer<
      Made<T.Joining<K, T.RowOf<K, From>, Name, never>, T.Condition<T.Joining<K, T.RowOf<K, From>, Name, never>>>
    >,
  ): QueryBuilder<T.Joining<K, T.RowOf<K, From>, Name, null>, Row> {
    return this.#join('LEFT', from, alias, on);
  }

  /** Rows must pass this condition and those before it. */
  where(condition: Made<K, T.Condition<K>>): QueryBuilder<K, Row> {
    return this.#with({
      where: joined('AND', [this.#select.where, this.#references().condition(this.#made(condition))]),
    });
  }

  /** Adds to what the rows hold. Until something is selected, the query gives records. */
  select<const Names extends readonly T.FieldRef<K>[]>(
    ...fields: Names
  ): QueryBuilder<K, T.WithNames<K, Row, Names[number]>>;
  select<const Given extends T.Selection<K>>(values: Made<K, Given>): QueryBuilder<K, T.WithValues<K, Row, Given>>;
  select(...given: unknown[]): unknown {
    const references = this.#references();
    const entries = given.flatMap((part): [string, unknown][] => {
      const made = this.#made(part);
      if (typeof made === 'string') return [[references.split(made).name, made]];
      if (isPlainObject(made)) return Object.entries(made);
      throw invalidQuery(`select takes fields' names, or an object such as { n: q.count() }, not ${kindOf(made)}.`);
    });
    return this.#selecting(entries.map(([key, value]) => ({ kind: 'term', key, term: references.term(value) })));
  }

  /** Adds whole records to the rows, each under its alias. */
  selectRecords<const Name extends keyof K['sources'] & string>(
    ...aliases: Name[]
  ): QueryBuilder<K, T.Flat<([Row] extends [undefined] ? unknown : Row) & Pick<K['sources'], Name>>> {
    return this.#selecting(aliases.map((alias) => ({ kind: 'record', qualifier: alias, key: alias })));
  }

  distinct(): QueryBuilder<K, Row> {
    return this.#with({ distinct: true });
  }

  groupBy(...keys: Made<K, OrMany<T.KeyRef<K, Row> | T.Argument<K>>>[]): QueryBuilder<K, Row> {
    const references = this.#references(this.#select.items);
    const terms = keys.flatMap((key) => this.#made(key)).map((key) => references.term(key));
    return this.#with({ groupBy: [...(this.#select.groupBy ?? []), ...terms] });
  }

  /** As `where`, for groups. A filter may name what has been selected. */
  having(condition: Made<K, T.Condition<K, Row>>): QueryBuilder<K, Row> {
    const term = this.#references(this.#select.items).condition(this.#made(condition));
    return this.#with({ having: joined('AND', [this.#select.having, term]) });
  }

  /** Comes after any order given before. It may name what has been selected. */
  orderBy(...orders: Made<K, OrMany<T.Ordering<K, Row>>>[]): QueryBuilder<K, Row> {
    const added = this.#references(this.#select.items).orders(orders.map((order) => this.#made(order)));
    return this.#with({ orderBy: [...(this.#select.orderBy ?? []), ...added] });
  }

  limit(rows: number | string | undefined): QueryBuilder<K, Row> {
    return this.#with({ limit: countTerm(rows, 'limit') });
  }

  offset(rows: number | string | undefined): QueryBuilder<K, Row> {
    return this.#with({ offset: countTerm(rows, 'offset') });
  }

  /** Locks the rows until the transaction ends. */
  lock(lock: LockOption = 'update'): QueryBuilder<K, Row> {
    return this.#with({ lock: readLock(lock) });
  }

  /** Includes the soft-deleted rows of the root and of every join, but not those of subqueries. */
  withDeleted(): QueryBuilder<K, Row> {
    return this.#with({ withDeleted: true });
  }

  /** The rows of both queries, matched by key and without repeats, as a query that can be built on. */
  union(other: Made<T.TablesOf<K>, T.Subquery<T.PlainRow<K, Row>>>): Combined<K, Row> {
    return this.#combine('UNION', false, other);
  }

  unionAll(other: Made<T.TablesOf<K>, T.Subquery<T.PlainRow<K, Row>>>): Combined<K, Row> {
    return this.#combine('UNION', true, other);
  }

  intersect(other: Made<T.TablesOf<K>, T.Subquery<T.PlainRow<K, Row>>>): Combined<K, Row> {
    return this.#combine('INTERSECT', false, other);
  }

  except(other: Made<T.TablesOf<K>, T.Subquery<T.PlainRow<K, Row>>>): Combined<K, Row> {
    return this.#combine('EXCEPT', false, other);
  }

  /** Defines a common table, which `from`, `join` and subqueries can then name. */
  with<const Name extends string, Table>(
    name: Name,
    query: Made<T.TablesOf<K>, T.Subquery<Table>>,
  ): QueryBuilder<T.Defining<K, Name, Table>, Row> {
    return this.#define({ name, recursive: false, query: subquery(this.#made(query), 'with') });
  }

  /** Defines a common table of the rows of `first`, and of those that `next` finds from them, until it finds none. */
  withRecursive<const Name extends string, Table>(
    name: Name,
    first: Made<T.TablesOf<K>, T.Subquery<Table>>,
    next: (q: Expressions<T.Defining<T.TablesOf<K>, Name, Table>>) => T.Subquery<NoInfer<Table>>,
  ): QueryBuilder<T.Defining<K, Name, Table>, Row> {
    const step = this.#made(next, new Set([...this.#state.tables, name]));
    const query = combine('UNION', true, subquery(this.#made(first), 'withRecursive'), subquery(step, 'withRecursive'));
    return this.#define({ name, recursive: true, query });
  }

  /**
   * Starts again from a common table, a query or a model. Only common tables are kept, so call it right after `with`.
   */
  from<From extends T.Readable<K>, const Name extends string = never>(
    from: From,
    alias?: Name,
  ): QueryBuilder<
    T.Starting<T.RowOf<K, From>, Name, T.TablesOf<K>>,
    From extends ModelClass ? undefined : T.RowOf<K, From>
  > {
    const { kind: _kind, from: _from, with: _with, ...clauses } = this.#select;
    if (Object.values(clauses).some((clause) => (Array.isArray(clause) ? clause.length > 0 : clause !== undefined)))
      throw invalidQuery('from would drop what the query has so far. Call it first, or right after with.');
    const { models, tables } = this.#state;
    return this.#with(startQuery(models, from, alias, tables).select);
  }

  async all<const I extends T.Includable<K, Row> = undefined, Plain extends boolean = false>(
    options?: T.QueryOptions<Plain> & { include?: I },
  ): Promise<T.Result<K, Row, I, Plain>[]> {
    const checked = readOptions(options, ['include', ...QUERY_KEYS], 'A query');
    return (await runStatement(this.#state.models, this.#query, checked)) as never;
  }

  async first<const I extends T.Includable<K, Row> = undefined, Plain extends boolean = false>(
    options?: T.QueryOptions<Plain> & { include?: I },
  ): Promise<T.Result<K, Row, I, Plain> | null> {
    const { limit } = this.#select;
    return (await this.limit(limit?.kind === 'value' && limit.value === 0 ? 0 : 1).all(options))[0] ?? null;
  }

  /** How many rows `all` would give. */
  async count(options?: ReadingOptions): Promise<number> {
    const { limit, offset, orderBy } = this.#select;
    const query = { ...this.#query, orderBy: limit || offset ? orderBy : undefined };
    const items: Item[] = [{ kind: 'term', key: 'rows', term: { kind: 'call', name: 'COUNT', args: [] } }];
    const counting: ModelSelect = {
      kind: 'select',
      items,
      joins: [],
      from: { kind: 'derived', query, alias: Symbol(), unread: true },
    };
    const rows = await runStatement(
      this.#state.models,
      counting,
      readOptions(options, ['primary', 'timeout', 'signal'], 'count'),
    );
    return (rows as [{ rows: number }])[0].rows;
  }

  /** Any number of rows in constant memory. The scope does not keep the records. */
  stream<Plain extends boolean = false>(
    options?: T.QueryOptions<Plain>,
  ): AsyncIterableIterator<T.Result<K, Row, undefined, Plain>> {
    return streamQuery(this.#state.models, this.#query, readOptions(options, QUERY_KEYS, 'stream')) as never;
  }

  /** The text and the parameters that `all` would send for the current tenant. */
  async toSql(): Promise<SqlText> {
    return sqlOf(this.#state.models, this.#query);
  }

  get #select(): State['select'] {
    return this.#state.select;
  }

  get #query(): ModelSelect {
    const select = this.#select;
    return select.items.length > 0 ? select : { ...select, items: [{ kind: 'all', qualifier: select.from.alias }] };
  }

  #with<Next>(changes: Partial<State['select']>, tables = this.#state.tables): Next {
    return new QueryBuilder({ ...this.#state, tables, select: { ...this.#select, ...changes } }) as Next;
  }

  #references(selected?: readonly Item[]): References {
    return new References(this.#select.from.alias, selected);
  }

  #made(given: unknown, tables = this.#state.tables): unknown {
    if (typeof given !== 'function') return given;
    const start = (from: unknown, alias: Alias | undefined): unknown =>
      new QueryBuilder(startQuery(this.#state.models, from, alias, tables));
    return (given as (q: unknown) => unknown)(new Expressions(this.#references(), start));
  }

  #selecting<Next>(items: readonly Item[]): Next {
    if (items.length === 0) throw invalidQuery('select was given nothing to select.');
    return this.#with({ items: [...this.#select.items, ...items] });
  }

  #join<Next>(type: ModelJoin['type'], from: unknown, alias: string, on: unknown): Next {
    const references = this.#references();
    const origin = references.origin(from, alias, this.#state.tables);
    const join = { type, origin, on: on === undefined ? undefined : references.condition(this.#made(on)) };
    return this.#with({ joins: [...this.#select.joins, join] });
  }

  #define<Next>(table: CommonQuery): Next {
    if (typeof table.name !== 'string')
      throw invalidQuery(`A common table is named by a string, not by ${kindOf(table.name)}.`);
    return this.#with({ with: [...(this.#select.with ?? []), table] }, new Set([...this.#state.tables, table.name]));
  }

  #combine<Next>(operator: SetOperator, all: boolean, other: unknown): Next {
    const query = combine(
      operator,
      all,
      { ...this.#query, with: undefined },
      subquery(this.#made(other), operator.toLowerCase()),
    );
    const from: Origin = { kind: 'derived', query, alias: Symbol() };
    const select = { kind: 'select', with: this.#select.with, items: [], joins: [], from } as const;
    return new QueryBuilder({ ...this.#state, select }) as Next;
  }
}

function countTerm(rows: unknown, name: string): Term | undefined {
  const value = readCount(rows, name);
  return value === undefined ? undefined : { kind: 'value', value };
}
