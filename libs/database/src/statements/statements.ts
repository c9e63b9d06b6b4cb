import { codecFor, type Reply, type Statement } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { Caller } from '@tenon/transaction-manager';
import type { DatabaseHost } from '../database-host';
import { Result } from '../results/result';
import { type DecodedRows, decodeRows, type FetchMode, type Row, type RowIn, shaper } from '../results/row-shapes';
import { type Params, SqlWriter } from './sql-writer';
import { checkOptions, type FetchOptions, type StatementOptions, type WriteOptions } from './statement-options';
import { dialectOf, rawStatement, sendRaw } from './statement-sender';
import { type Condition, type TableName, TableWriter, type Values } from './table-writer';

export interface ExecuteResult {
  affectedRows: number;
  /** The generated key of the row inserted last, where the engine tells. */
  lastInsertId: number | bigint | null;
}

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

  async fetchColumn<T = unknown>(sql: Sql, params?: Params, options: StatementOptions = {}): Promise<T | null> {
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
      this.#asRaw(async (caller) => {
        const { dialect, settings } = caller.route.server;
        const batches = this.#host.transactions.stream(
          caller,
          await statementOf(caller, sql, params, options, 'stream'),
        );
        return { batches, dialect, settings };
      }))();
    // A stream that is never read has nobody to tell.
    opening.catch(() => undefined);
    return (async function* () {
      const { batches, dialect, settings } = await opening;
      for await (const batch of batches) {
        const { columns, rows } = decodeRows(batch, dialect, settings);
        const shape = shaper(columns, options.mode);
        for (const row of rows) yield shape(row) as RowIn<Mode, T>;
      }
    })();
  }

  async execute(sql: Sql, params?: Params, options: StatementOptions = {}): Promise<ExecuteResult> {
    return this.#asRaw(async (caller) => {
      const statement = await statementOf(caller, sql, params, options, 'execute');
      return outcomeOf(caller, statement, await sendRaw(this.#host, caller, statement));
    });
  }

  /** Rows that need more than one statement are inserted atomically. */
  insert(table: TableName, rows: Values | readonly Values[], options?: StatementOptions): Promise<ExecuteResult>;
  insert(
    table: TableName,
    values: readonly unknown[],
    columns: readonly string[],
    options?: StatementOptions,
  ): Promise<ExecuteResult>;
  async insert(
    table: TableName,
    data: unknown,
    third?: readonly string[] | StatementOptions,
    fourth?: StatementOptions,
  ): Promise<ExecuteResult> {
    const named = Array.isArray(third);
    const rows = named ? [zip(third as string[], data)] : Array.isArray(data) ? data : [data];
    const options = (named ? fourth : (third as StatementOptions | undefined)) ?? {};
    return this.#write(table, options, 'insert', (writer) => writer.inserts(rows));
  }

  update(table: TableName, changes: Values, where: Where, options?: WriteOptions): Promise<ExecuteResult>;
  update(
    table: TableName,
    changes: Values,
    where: string,
    params?: Params,
    options?: WriteOptions,
  ): Promise<ExecuteResult>;
  async update(table: TableName, changes: Values, where: Where | string, ...rest: unknown[]): Promise<ExecuteResult> {
    const [condition, options] = conditionOf(where, rest);
    return this.#write(table, options, 'update', (writer) => [writer.update(changes, condition)]);
  }

  delete(table: TableName, where: Where, options?: WriteOptions): Promise<ExecuteResult>;
  delete(table: TableName, where: string, params?: Params, options?: WriteOptions): Promise<ExecuteResult>;
  async delete(table: TableName, where: Where | string, ...rest: unknown[]): Promise<ExecuteResult> {
    const [condition, options] = conditionOf(where, rest);
    return this.#write(table, options, 'delete', (writer) => [writer.delete(condition)]);
  }

  #asRaw<T>(work: (caller: Caller) => T): T {
    return this.enter((caller) => {
      this.#host.allowRawSql(caller);
      return work(caller);
    });
  }

  #read(sql: Sql, params: Params | undefined, options: FetchOptions, call: string): Promise<DecodedRows> {
    return this.#asRaw(async (caller) => {
      const { dialect, settings } = caller.route.server;
      return decodeRows(
        await sendRaw(this.#host, caller, await statementOf(caller, sql, params, options, call)),
        dialect,
        settings,
      );
    });
  }

  #write(
    table: TableName,
    options: WriteOptions,
    call: string,
    build: (writer: TableWriter) => SqlWriter[],
  ): Promise<ExecuteResult> {
    checkOptions(options, call, 'allRows');
    const host = this.#host;
    return this.#asRaw(async (caller) => {
      const dialect = await dialectOf(caller);
      const columns = typeof table === 'string' ? await host.columnsOf(caller, table) : undefined;
      const writers = build(new TableWriter(table, columns, dialect, caller.route.server.settings.forceCasting));
      const total: ExecuteResult = { affectedRows: 0, lastInsertId: null };
      const sendAll = async (): Promise<ExecuteResult> => {
        for (const writer of writers) {
          const statement = rawStatement(writer.finish(), writer.params, dialect, options);
          const { affectedRows, lastInsertId } = outcomeOf(caller, statement, await sendRaw(host, caller, statement));
          total.affectedRows += affectedRows;
          total.lastInsertId = lastInsertId;
        }
        return total;
      };
      return writers.length > 1 ? host.transactions.atomically(caller, sendAll) : sendAll();
    });
  }
}

async function statementOf(
  caller: Caller,
  sql: Sql,
  params: Params | undefined,
  options: FetchOptions,
  call: string,
): Promise<Statement> {
  checkOptions(options, call, 'mode');
  const dialect = await dialectOf(caller);
  const writer = new SqlWriter(dialect, caller.route.server.settings.forceCasting).sql(sql, params, options.bindTypes);
  return rawStatement(writer.finish(), writer.params, dialect, options);
}

/** `INSERT ... RETURNING key` is how PostgreSQL tells a generated key, and the others can too. */
function outcomeOf(
  { route }: Caller,
  { sql }: Statement,
  { affectedRows, lastInsertId, columns, rows }: Reply,
): ExecuteResult {
  const [key] = columns;
  const returned = key?.type.includes('int') && /^\s*INSERT\b/i.test(sql) ? rows.at(-1)?.[0] : undefined;
  if (returned === undefined || returned === null) return { affectedRows, lastInsertId };
  return { affectedRows, lastInsertId: codecFor(key!, route.server.dialect).decode(returned) as number | bigint };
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
  return [{ where, params, bindTypes: options.bindTypes, allRows: options.allRows }, options];
}
