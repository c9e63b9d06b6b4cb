import type { ReadingOptions } from '@tenon/db-adapter';
import { checkKeys, invalidQuery } from '@tenon/errors';
import {
  AGGREGATE_KEYS,
  type AnyOf,
  assignData,
  type AssignOptions,
  average,
  type BulkResult,
  type Changes,
  changesOf,
  checkRecord,
  checkTenant,
  count,
  type CountOptions,
  createRecord,
  type CursorPage,
  type Data,
  deleteRecords,
  deleteWhere,
  exists,
  extreme,
  type FieldName,
  type FieldValue,
  FIND_KEYS,
  type FindOptions,
  GET_KEYS,
  type GetOptions,
  getRecord,
  type Include,
  insertMany,
  type Key,
  type Loaded,
  type ModelSession,
  type NumericName,
  type Page,
  PAGE_KEYS,
  type PageOptions,
  paginate,
  peekRelated,
  readAllowList,
  readOptions,
  refreshRecord,
  relatedLoaderOf,
  type RelatedValue,
  type RelationName,
  restoreRecord,
  saveRecords,
  type Select,
  Selection,
  setRelated,
  type Size,
  stateOf,
  STREAM_KEYS,
  streamRecords,
  sum,
  type UnlistedName,
  type UnlistedValue,
  type Updates,
  updateWhere,
  upsert,
  type Values,
  type Where,
  type WhereOptions,
} from '@tenon/model-core';
import {
  type Definition,
  definitionOf,
  definitionOfRecord,
  metadataOf,
  type ModelClass,
  type ModelMetadata,
} from '@tenon/model-mapping';
import { QueryBuilder, type Starting, startQuery } from '@tenon/query-builder';
import type { Models } from './models';

export interface DeleteOptions {
  /** Removes the row of a model that would otherwise only mark it as deleted. */
  force?: boolean;
}

export type RelatedOptions = Pick<ReadingOptions, 'primary'>;

/** A model's records, for whichever tenant is calling. */
export class Repository<T extends object> {
  readonly model: ModelClass<T>;
  readonly #models: Models;

  /** A subclass passes on the repository that the ORM made for its model. */
  constructor(base: Repository<T>) {
    this.model = base.model;
    this.#models = #models in base ? base.#models : (base as { models: Models }).models;
  }

  /** The record with this key, or NOT_FOUND. */
  get<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(key: Key<T>, options?: GetOptions<T, I, S, Plain>): Promise<Loaded<T, I, S, Plain>>;
  async get(key: unknown, options?: unknown): Promise<unknown> {
    const session = this.#session;
    const checked = readOptions(options, GET_KEYS, 'get');
    return await session.use(this.#definition, (mapping) => getRecord(session, mapping, key, checked));
  }

  find<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(options?: FindOptions<T, I, S, Plain>): Promise<Loaded<T, I, S, Plain>[]>;
  find(options?: unknown): Promise<unknown[]> {
    return this.#read('find', options, FIND_KEYS, (selection) => selection.find());
  }

  findOne<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(options?: FindOptions<T, I, S, Plain>): Promise<Loaded<T, I, S, Plain> | null>;
  async findOne(options?: unknown): Promise<unknown> {
    const first = { ...readOptions(options, FIND_KEYS, 'findOne'), limit: 1 };
    return (await this.#read('findOne', first, FIND_KEYS, (selection) => selection.find()))[0] ?? null;
  }

  /** With `page` or `offset`, a numbered page and the total. Otherwise the page after `cursor`, or the first. */
  paginate<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(
    options: FindOptions<T, I, S, Plain> & Omit<PageOptions, 'cursor'> & ({ page: Size } | { offset: Size }),
  ): Promise<Page<Loaded<T, I, S, Plain>>>;
  paginate<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(
    options?: FindOptions<T, I, S, Plain> & PageOptions & { page?: undefined; offset?: undefined },
  ): Promise<CursorPage<Loaded<T, I, S, Plain>>>;
  paginate<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(
    options: FindOptions<T, I, S, Plain> & PageOptions,
  ): Promise<Page<Loaded<T, I, S, Plain>> | CursorPage<Loaded<T, I, S, Plain>>>;
  async paginate(options?: unknown): Promise<unknown> {
    const session = this.#session;
    const checked = readOptions(options, PAGE_KEYS, 'paginate');
    return session.use(this.#definition, (mapping) => paginate(session, mapping, checked));
  }

  /** Iterates over any number of records in constant memory. They can be saved, but the scope does not keep them. */
  stream<
    const I extends Include<T> | undefined = undefined,
    const S extends Select<T> | undefined = undefined,
    Plain extends boolean = false,
  >(options?: FindOptions<T, I, S, Plain> & { cache?: never }): AsyncIterableIterator<Loaded<T, I, S, Plain>>;
  stream(options?: unknown): AsyncIterableIterator<unknown> {
    return streamRecords(this.#session, this.#definition, readOptions(options, STREAM_KEYS, 'stream'));
  }

  count(options?: CountOptions<T>): Promise<number> {
    return this.#read('count', options, AGGREGATE_KEYS, count);
  }

  exists(options?: CountOptions<T>): Promise<boolean> {
    return this.#read('exists', options, AGGREGATE_KEYS, exists);
  }

  /** `null` where no row has a value, as with `average`, `min` and `max`. */
  sum<Name extends NumericName<T>>(field: Name, options?: CountOptions<T>): Promise<FieldValue<T, Name> | null>;
  sum(field: string, options?: unknown): Promise<unknown> {
    return this.#read('sum', options, AGGREGATE_KEYS, (selection) => sum(selection, field));
  }

  /** A string for a decimal field, and a number for any other. */
  average<Name extends NumericName<T>>(
    field: Name,
    options?: CountOptions<T>,
  ): Promise<(FieldValue<T, Name> extends string ? string : number) | null>;
  average(field: string, options?: unknown): Promise<unknown> {
    return this.#read('average', options, AGGREGATE_KEYS, (selection) => average(selection, field));
  }

  min<Name extends FieldName<T>>(field: Name, options?: CountOptions<T>): Promise<FieldValue<T, Name> | null>;
  min(field: string, options?: unknown): Promise<unknown> {
    return this.#read('min', options, AGGREGATE_KEYS, (selection) => extreme(selection, field, false));
  }

  max<Name extends FieldName<T>>(field: Name, options?: CountOptions<T>): Promise<FieldValue<T, Name> | null>;
  max(field: string, options?: unknown): Promise<unknown> {
    return this.#read('max', options, AGGREGATE_KEYS, (selection) => extreme(selection, field, true));
  }

  /** A new record, not yet saved. Nested data builds related records. */
  create(data: Data<T> = {}, options?: AssignOptions | readonly string[]): Loaded<T> {
    return createRecord(this.#definition, this.#session.unit, data, readAllowList(options)) as Loaded<T>;
  }

  assign<R extends AnyOf<T>>(record: R, data: Data<T>, options?: AssignOptions | readonly string[]): R {
    assignData(this.#own(record, 'assign'), stateOf(record)?.unit ?? this.#session.unit, data, readAllowList(options));
    return record;
  }

  /** Writes the changes in these records, and in every related record that is loaded from them. */
  async save<R extends AnyOf<T> | readonly AnyOf<T>[]>(records: R): Promise<R> {
    const roots = this.#all(records, 'save');
    await saveRecords(this.#models.sessionFor(this.#definition, roots[0]), roots, true);
    return records;
  }

  /** Writes what has changed in this record alone. */
  async saveOne<R extends AnyOf<T>>(record: R): Promise<R> {
    await saveRecords(this.#models.sessionFor(this.#definition, record), [this.#own(record, 'saveOne')], false);
    return record;
  }

  async delete(records: AnyOf<T> | readonly AnyOf<T>[], options: DeleteOptions = {}): Promise<void> {
    checkKeys(options, ['force'], 'delete');
    const toDelete = this.#all(records, 'delete');
    await deleteRecords(this.#models.sessionFor(this.#definition, toDelete[0]), toDelete, options.force === true);
  }

  /** Brings back a soft-deleted record. */
  async restore<R extends AnyOf<T>>(record: R): Promise<R> {
    await restoreRecord(this.#sessionOf(record, 'restore'), record);
    return record;
  }

  /** Reads the record's fields again, and drops their edits. */
  async refresh<R extends AnyOf<T>>(record: R): Promise<R> {
    const session = this.#sessionOf(record, 'refresh');
    await session.use(definitionOfRecord(record), (mapping) => refreshRecord(session, mapping, record));
    return record;
  }

  /** Returns the related records, loading them if necessary. Calls made in the same tick share one statement. */
  getRelated<Name extends RelationName<T> & keyof T>(
    record: AnyOf<T>,
    name: Name,
    options?: RelatedOptions,
  ): Promise<RelatedValue<T, Name>>;
  getRelated<Value = never>(
    record: AnyOf<T>,
    name: UnlistedName<T, Value>,
    options?: RelatedOptions,
  ): Promise<UnlistedValue<Value>>;
  async getRelated(record: object, name: string, options?: unknown): Promise<unknown> {
    const { primary = false } = readOptions(options, ['primary'], 'getRelated');
    const session = this.#sessionOf(record, 'getRelated');
    const definition = definitionOfRecord(record);
    const relation = definition.relation(name);
    return session.use(definition, (mapping) => relatedLoaderOf(session).get(mapping, record, relation, primary));
  }

  /** Reads a relation without loading it or calling an accessor of the same name. `undefined` if it is not loaded. */
  peekRelated<Name extends RelationName<T> & keyof T>(record: AnyOf<T>, name: Name): RelatedValue<T, Name> | undefined;
  peekRelated<Value = never>(record: AnyOf<T>, name: UnlistedName<T, Value>): UnlistedValue<Value> | undefined;
  peekRelated(record: object, name: string): unknown {
    return peekRelated(this.#own(record, 'peekRelated'), name);
  }

  setRelated(record: AnyOf<T>, name: string, value: object | null | undefined): void {
    setRelated(this.#own(record, 'setRelated'), name, value);
  }

  /** What a save would write of this record. In an after-hook, what it has just written. */
  changes(record: AnyOf<T>): Changes<T> {
    return changesOf(this.#own(record, 'changes')) as Changes<T>;
  }

  /** Inserts rows, atomically. It makes no records and runs no hooks. */
  async insertMany(rows: readonly Values<T>[]): Promise<BulkResult> {
    if (!Array.isArray(rows)) throw invalidQuery('insertMany takes an array of rows.');
    return insertMany(this.#session, this.#definition, rows);
  }

  /** Inserts rows, or updates those that match `on`: by default the primary key. */
  async upsert(
    rows: Values<T> | readonly Values<T>[],
    options: { on?: FieldName<T> | readonly FieldName<T>[] } = {},
  ): Promise<BulkResult> {
    checkKeys(options, ['on'], 'upsert');
    return upsert(this.#session, this.#definition, Array.isArray(rows) ? rows : [rows], options.on);
  }

  async updateWhere(
    where: Where<T>,
    changes: Updates<T>,
    options: Omit<WhereOptions, 'force'> = {},
  ): Promise<BulkResult> {
    checkKeys(options, ['allRows', 'withDeleted'], 'updateWhere');
    return updateWhere(this.#session, this.#definition, where, changes, options);
  }

  async deleteWhere(where: Where<T>, options: Omit<WhereOptions, 'withDeleted'> = {}): Promise<BulkResult> {
    checkKeys(options, ['allRows', 'force'], 'deleteWhere');
    return deleteWhere(this.#session, this.#definition, where, options);
  }

  /** Starts a query with joins, groups, subqueries and the rest of SELECT. */
  query<const Alias extends string = never>(alias?: Alias): QueryBuilder<Starting<T, Alias>> {
    return new QueryBuilder(startQuery(this.#models, this.model, alias));
  }

  /** What the model is made of, for the current tenant. */
  async metadata(): Promise<ModelMetadata> {
    return this.#session.use(this.#definition, metadataOf);
  }

  get #definition(): Definition {
    return definitionOf(this.model);
  }

  get #session(): ModelSession {
    return this.#models.session(this.#definition);
  }

  async #read<Result>(
    call: string,
    options: unknown,
    known: readonly string[],
    read: (selection: Selection) => Promise<Result>,
  ): Promise<Result> {
    const session = this.#session;
    const checked = readOptions(options, known, call);
    return await session.use(this.#definition, (mapping) => read(new Selection(session, mapping, checked)));
  }

  #own(record: unknown, call: string): object {
    checkRecord(record, this.#definition, call);
    return record;
  }

  #all(records: unknown, call: string): object[] {
    return Array.isArray(records)
      ? Array.from(records, (record) => this.#own(record, call))
      : [this.#own(records, call)];
  }

  #sessionOf(record: unknown, call: string): ModelSession {
    const session = this.#models.sessionFor(this.#definition, this.#own(record, call));
    checkTenant(record, session.unit);
    return session;
  }
}
