import { expr, type Expression, type Select } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';
import { filterOf } from '../conditions/filter';
import { orderOf, type OrderTerm, totalOrder } from '../conditions/ordering';
import { type Shape, shapeOf } from '../conditions/shape';
import { type Source, StatementContext } from '../conditions/source';
import { TablesRead } from '../conditions/tables-read';
import { readCount, readLock, type ReadOptions } from '../inputs/read-options';
import { rowsAgree } from '../loading/cached-rows-agree';
import { Hydrator } from '../loading/hydrator';
import { loadIncludes } from '../loading/includes';
import { ReadView } from '../loading/read-view';
import type { ModelSession, SendOptions } from '../session/model-session';

/** One read of a model's rows: its options checked, and turned into a statement. */
export class Selection {
  readonly view: ReadView;
  readonly source: Source;
  readonly shape: Shape;
  readonly order: readonly OrderTerm[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly sendOptions: SendOptions;
  readonly #filter: Expression | undefined;
  readonly #lock: Select['lock'];

  constructor(
    readonly session: ModelSession,
    readonly mapping: Mapping,
    readonly options: ReadOptions,
  ) {
    this.source = new StatementContext(
      session,
      session.services.results.serves(session.scope, options) ? new TablesRead() : undefined,
    ).root(mapping);
    this.shape = shapeOf(session, mapping, options);
    this.#filter = filterOf(this.source, options.where);
    this.limit = readCount(options.limit, 'limit');
    this.offset = readCount(options.offset, 'offset');
    this.#lock = readLock(options.lock);
    const order = orderOf(this.source, options.orderBy);
    // Without a total order, which rows a limit leaves out is up to chance.
    const isCut = this.offset !== undefined || (this.limit !== undefined && (order.length > 0 || this.limit > 1));
    this.order = isCut ? totalOrder(this.source, order) : order;
    if (this.#lock && !session.inTransaction) {
      throw invalidQuery(
        'A lock lasts until its transaction ends, and there is none here. Read inside db.transaction(fn).',
      );
    }
    const { primary, timeout, signal } = options;
    this.sendOptions = { writes: this.#lock !== undefined, primary, timeout, signal };
    this.view = new ReadView(session, options, this.#lock !== undefined);
  }

  where(also?: Expression): Expression | undefined {
    return this.source.where([this.#filter, also], this.options.withDeleted);
  }

  statement(changes?: Partial<Select>): Select {
    const { source, limit, offset } = this;
    return {
      kind: 'select',
      columns: this.shape.fields.map((field) => ({ value: source.column(field) })),
      from: source.table,
      where: this.where(),
      orderBy: this.order,
      limit: limit === undefined ? undefined : expr.value(limit),
      offset: offset ? expr.value(offset) : undefined,
      lock: this.#lock,
      ...changes,
    };
  }

  /** @param ofRecords Each row starts with the shape's fields. */
  async rows(statement = this.statement(), ofRecords = true): Promise<unknown[][]> {
    const { session, shape, options } = this;
    const plan = this.mapping.dialect.compile(statement);
    const { reads } = this.source.context;
    if (!reads) return (await session.send(plan, undefined, this.sendOptions)).rows;
    const isTracked = ofRecords && !options.plain && !options.readOnly;
    const accepts = (rows: readonly unknown[][]): boolean => !isTracked || rowsAgree(session.unit, shape, rows);
    return session.cachedRows(plan, options, { reads, accepts });
  }

  /** Makes records of the rows, and loads what they include. */
  async records(
    rows: unknown[][],
    hydrator = new Hydrator(this.session, this.options, true, this.view),
  ): Promise<object[]> {
    const records = hydrator.hydrate(this.shape, rows);
    if (this.shape.includes.length > 0)
      await loadIncludes(
        hydrator,
        this.shape.includes.map((include) => ({ include, owners: records })),
        this.options,
      );
    await hydrator.finish();
    return records;
  }

  async find(): Promise<object[]> {
    return this.records(await this.rows());
  }
}
