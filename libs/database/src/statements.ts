import { aborted, type ReadingOptions, type Statement } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { Caller } from '@tenon/transaction-manager';
import { Result } from './results/result';
import { type DecodedRows, decodeRows, type FetchMode, type Row, type RowIn, shaper } from './results/row-shapes';
import type { DatabaseHost } from './statements/database-host';
import { type Params, SqlWriter } from './statements/sql-writer';
import {
  type Call,
  checkOptions,
  type FetchOptions,
  type InsertOptions,
  type StatementOptions,
  type WriteOptions,
} from './statements/statement-options';
import { dialectOf, type ExecuteResult, outcomeOf, rawStatement, sendRaw } from './statements/statement-sender';
import type { Condition, TableWriter, Values, Write } from './writes/table-writer';
import { writeTable } from './writes/write-table';

type Sql = string | Fragment;
type Where = Values | Fragment | null | undefined;

/** The calls that a database and a manual transaction have in common. */
export abstract class Statements {
  readonly #host: DatabaseHost;

  /** @internal */
  constructor(host: DatabaseHost) {
    this.#host = host;
  }

  /**
   * Calls `work` where its statements go to the right transaction.
   * @internal
   */
  protected abstract enter<T>(work: (caller: Caller) => T): T;

  async fetchAll<T = Row, Mode extends FetchMode = 'assoc'>(
    sql: Sql,
    params?: Params,
    options: FetchOptions<Mode> = {},
  ): Promise<RowIn<Mode, T>[]> {
    const { columns, rows } = await this.#read(sql, params, options, 'fetchAll');
    return rows.map(shaper(columns, options.mode)) as RowIn<Mode, T>[];
  }

  async fetchOne<T = Row, Mode extends FetchMode = 'assoc'>(
    sql: Sql,
    params?: Params,
    options: FetchOptions<Mode> = {},
  ): Promise<RowIn<Mode, T> | null> {
    const { columns, rows } = await this.#read(sql, params, options, 'fetchOne');
    return rows[0] ? (shaper(columns, options.mode)(rows[0]) as RowIn<Mode, T>) : null;
  }

  async fetchColumn<T = unknown>(
    sql: Sql,
    params?: Params,
    options: StatementOptions & ReadingOptions = {},
  ): Promise<T | null> {
    const { rows } = await this.#read(sql, params, options, 'fetchColumn');
    return (rows[0]?.[0] ?? null) as T | null;
  }

  async query<T = Row, Mode extends FetchMode = 'assoc'>(
    sql: Sql,
    params?: Params,
    options: FetchOptions<Mode> = {},
  ): Promise<Result<RowIn<Mode, T>>> {
    return new Result(await this.#read(sql, params, options, 'query'), options.mode);
  }

  /** Holds a connection until the loop ends. It belongs to the tenant and the transaction in which it was called. */
  stream<T = Row, Mode extends FetchMode = 'assoc'>(
    sql: Sql,
    params?: Params,
    options: FetchOptions<Mode> = {},
  ): AsyncIterableIterator<RowIn<Mode, T>> {
    const opening = (async () =>
      this.#withRawSqlAllowed(async (caller) => {
        const statement = statementOf(caller, sql, params, options, 'stream');
        return { batches: this.#host.transactions.stream(caller, statement), server: caller.route.server };
      }))();
    // If the stream is never read, its error must not become an unhandled rejection.
    opening.catch(() => undefined);
    return (async function* () {
      const { batches, server } = await opening;
      for await (const batch of batches) {
        const { columns, rows } = decodeRows(batch, server.dialect, server.settings);
        const shape = shaper(columns, options.mode);
        for (const row of rows) {
          if (options.signal?.aborted) throw aborted(options.signal);
          yield shape(row) as RowIn<Mode, T>;
        }
      }
    })();
  }

  async execute(sql: Sql, params?: Params, options: StatementOptions = {}): Promise<ExecuteResult> {
    return this.#withRawSqlAllowed(async (caller) => {
      const statement = statementOf(caller, sql, params, options, 'execute');
      return outcomeOf(caller, statement, await sendRaw(this.#host, caller, statement));
    });
  }

  /** Rows that need more than one statement are inserted atomically. */
  insert(table: string, rows: Values | readonly Values[], options?: InsertOptions): Promise<ExecuteResult>;
  insert(
    table: string,
    values: readonly unknown[],
    columns: readonly string[],
    options?: InsertOptions,
  ): Promise<ExecuteResult>;
  async insert(
    table: string,
    data: unknown,
    third?: readonly string[] | InsertOptions,
    fourth?: InsertOptions,
  ): Promise<ExecuteResult> {
    const named = Array.isArray(third);
    const rows = named ? [zip(third as string[], data)] : Array.isArray(data) ? data : [data];
    const options = (named ? fourth : (third as InsertOptions | undefined)) ?? {};
    return this.#write(table, options, 'insert', (writer) => writer.inserts(rows));
  }

  update(table: string, changes: Values, where: Where, options?: WriteOptions): Promise<ExecuteResult>;
  update(
    table: string,
    changes: Values,
    where: string,
    params?: Params,
    options?: WriteOptions,
  ): Promise<ExecuteResult>;
  async update(table: string, changes: Values, where: Where | string, ...rest: unknown[]): Promise<ExecuteResult> {
    const [condition, options] = conditionOf(where, rest);
    return this.#write(table, options, 'update', (writer) => [writer.update(changes, condition)]);
  }

  delete(table: string, where: Where, options?: WriteOptions): Promise<ExecuteResult>;
  delete(table: string, where: string, params?: Params, options?: WriteOptions): Promise<ExecuteResult>;
  async delete(table: string, where: Where | string, ...rest: unknown[]): Promise<ExecuteResult> {
    const [condition, options] = conditionOf(where, rest);
    return this.#write(table, options, 'delete', (writer) => [writer.delete(condition)]);
  }

  #withRawSqlAllowed<T>(work: (caller: Caller) => Promise<T>): Promise<T> {
    return this.enter((caller) => {
      const asking = this.#host.allowRawSql(caller);
      if (asking)
        return this.#host.transactions.holdFor(
          caller.route,
          asking.then(() => work(caller)),
        );
      return caller.route.server.isReady ? work(caller) : dialectOf(caller).then(() => work(caller));
    });
  }

  #read(sql: Sql, params: Params | undefined, options: FetchOptions, call: Call): Promise<DecodedRows> {
    return this.#withRawSqlAllowed(async (caller) => {
      const { dialect, settings } = caller.route.server;
      const reply = await sendRaw(this.#host, caller, statementOf(caller, sql, params, options, call));
      return decodeRows(reply, dialect, settings);
    });
  }

  #write(
    table: string,
    options: WriteOptions,
    call: Call,
    build: (writer: TableWriter) => Write[],
  ): Promise<ExecuteResult> {
    checkOptions(options, call);
    if (Array.isArray(table))
      throw invalidQuery(`${call} takes a table's name, not an array. Give its schema as { schema }.`);
    const host = this.#host;
    return this.#withRawSqlAllowed((caller) =>
      host.transactions.holdFor(caller.route, writeTable(host, caller, table, options, build)),
    );
  }
}

function statementOf(
  { route }: Caller,
  sql: Sql,
  params: Params | undefined,
  options: FetchOptions,
  call: Call,
): Statement {
  checkOptions(options, call);
  const { dialect, settings } = route.server;
  const writer = new SqlWriter(dialect, settings.forceCasting).sql(sql, params, options.bindTypes);
  return rawStatement(writer.finish(), writer.params, dialect, options);
}

function zip(columns: readonly string[], values: unknown): Values {
  if (!Array.isArray(values) || values.length !== columns.length) {
    throw invalidQuery(`insert was given ${columns.length} columns, and needs an array of as many values.`);
  }
  return Object.fromEntries(columns.map((column, at) => [column, values[at]]));
}

function conditionOf(where: unknown, rest: unknown[]): [Condition, WriteOptions] {
  const [params, options = {}] = (typeof where === 'string' || rest.length > 1 ? rest : [undefined, ...rest]) as [
    Params?,
    WriteOptions?,
  ];
  return [{ where, params, bindTypes: options?.bindTypes, allRows: options?.allRows }, options];
}
