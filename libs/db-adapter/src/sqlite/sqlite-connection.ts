import { codeOf, type Parameter, type ServerInfo, SqliteDialect, sqliteValueType } from '@tenon/dialect';
import type { Database, Statement } from 'better-sqlite3';
import type { Connection, Cursor, Reply, Request, ResultColumn } from '../base/adapter';
import { BoundedCache } from '../base/bounded-cache';
import { timedOut } from '../base/cancellation';
import type { Settings } from '../base/options';
import { closed } from '../pool/pool-errors';
import { noSuchNumber, toNumberIfSafe } from '../values/numbers';
import type { OpenedFile } from './opened-file';
import { addTimeFunctions } from './sqlite-time-functions';
import { enterGate, leaveGate } from './write-gate';
import { WriteLock } from './write-lock';

type Prepared = Statement<[unknown[]], unknown[]>;

const INSERTS = /^\s*(?:INSERT|REPLACE)\b/i;
const ONLY_READS = /^PRAGMA query_only = ON; BEGIN$/;
const LAST_QUERY = /;\s*(?:SELECT|WITH)\b[^;]*(?:;[\s;]*)?$/i;
const LEXICON = new SqliteDialect().lexicon;
const NOTHING: Reply = { columns: [], rows: [], affectedRows: 0, lastInsertId: null };

export class SqliteConnection implements Connection {
  readonly server: ServerInfo;
  readonly #statements: BoundedCache<string, Prepared>;
  readonly #cursors = new Set<Iterator<unknown[]>>();
  readonly #writeLock: WriteLock;
  #holdsGate = false;
  #gateWait: AbortController | undefined;

  /** @param file Absent if the database is in memory. */
  constructor(
    private readonly database: Database,
    private readonly file: OpenedFile | undefined,
    private readonly settings: Pick<Settings, 'busyTimeout' | 'preparedStatements'>,
  ) {
    this.server = {
      version: database.prepare<[], string>('SELECT sqlite_version()').pluck().get()!,
      settings: addTimeFunctions(database),
    };
    this.#statements = new BoundedCache(settings.preparedStatements);
    this.#writeLock = new WriteLock(database);
  }

  get lost(): boolean {
    return !this.database.open;
  }

  get transaction(): Connection['transaction'] {
    return this.database.inTransaction ? 'open' : 'none';
  }

  async run(request: Request): Promise<Reply> {
    const statement = this.#prepare(request);
    const writes = statement ? !statement.readonly : !ONLY_READS.test(request.sql);
    if (writes && !this.#holdsGate && this.file !== undefined) {
      const waiting = enterGate(this.file.realPath, this.settings.busyTimeout, this.#beginWait);
      if (waiting) await waiting.catch(this.#failWait);
      this.#holdsGate = true;
    }
    try {
      const run = (): Reply => (statement ? execute(statement, request) : this.#script(request));
      const takesLock = statement && this.#holdsGate && !this.database.inTransaction;
      const reply = takesLock ? await this.#writeLock.take(run, this.#beginWait).catch(this.#failWait) : run();
      const committed = this.#holdsGate && !this.database.inTransaction && request.sql !== 'ROLLBACK';
      if (committed) this.file!.checkInPlace();
      return reply;
    } finally {
      if (!this.database.inTransaction) this.#leaveGate();
    }
  }

  async cursor(request: Request): Promise<Cursor> {
    const statement = this.#compile(request);
    if (!statement?.reader || !statement.readonly) {
      const reply = await this.run(request);
      return { read: async () => ({ ...reply, done: true }), close: async () => undefined };
    }
    const iterator = statement.iterate(request.params.map(bindable));
    this.#cursors.add(iterator);
    // SQLite allows writes beside an open cursor; better-sqlite3 has to be told.
    this.database.unsafeMode(true);
    return {
      read: async (count) => {
        const rows = take(iterator, count, request.timeout);
        // The statement ran on this thread: let timers and sockets have it before the next batch.
        await new Promise(setImmediate);
        return { columns: columnsOf(statement), rows, done: rows.length < count };
      },
      close: async () => {
        iterator.return?.();
        this.#cursors.delete(iterator);
        if (this.#cursors.size === 0 && !this.lost) this.database.unsafeMode(false);
      },
    };
  }

  /**
   * Only a statement that waits for the write lock can be cancelled. A running one blocks the thread, and checks its
   * own timeout between rows.
   */
  async cancel(): Promise<void> {
    this.#gateWait?.abort();
  }

  isOrphaned(): boolean {
    return this.file?.isReplaced === true;
  }

  forgetStatements(): void {
    this.#statements.clear();
  }

  async close(): Promise<void> {
    for (const iterator of this.#cursors) iterator.return?.();
    this.database.close();
    this.#gateWait?.abort();
    this.#leaveGate();
  }

  #prepare(request: Request): Prepared | undefined {
    const known = this.#statements.get(request.sql);
    if (known) return known;
    const statement = this.#compile(request);
    // Some pragmas act when they are prepared, rather than when they are run.
    const reusable = statement && this.settings.preparedStatements > 0 && !/\bPRAGMA\b/i.test(request.sql);
    return reusable ? this.#statements.set(request.sql, statement) : statement;
  }

  /** `undefined` for text that holds several statements, or none. */
  #compile({ sql, params }: Request): Prepared | undefined {
    try {
      const statement = this.database.prepare<[unknown[]], unknown[]>(sql);
      return statement.reader ? statement.raw() : statement;
    } catch (error) {
      if (params.length === 0 && /more than one statement|no statements/.test((error as Error).message))
        return undefined;
      throw error;
    }
  }

  /** As on the servers, a query at the end of a script gives its rows. */
  #script(request: Request): Reply {
    const { sql } = request;
    const changes = (): number => Number(this.database.prepare('SELECT total_changes()').pluck().get());
    const queryAt = codeOf(sql, LEXICON).search(LAST_QUERY) + 1;
    const before = changes();
    this.database.exec(queryAt > 0 ? sql.slice(0, queryAt) : sql);
    const query = { ...request, sql: sql.slice(queryAt) };
    const reply = queryAt > 0 ? execute(this.#compile(query)!, query) : NOTHING;
    return { ...reply, affectedRows: changes() - before };
  }

  readonly #beginWait = (): AbortSignal => (this.#gateWait = new AbortController()).signal;

  readonly #failWait = (error: unknown): Promise<never> => Promise.reject(this.lost ? closed() : error);

  #leaveGate(): void {
    if (this.#holdsGate) leaveGate(this.file!.realPath);
    this.#holdsGate = false;
  }
}

function execute(statement: Prepared, { sql, params, raw, describe = raw, timeout }: Request): Reply {
  const values = params.map(bindable);
  if (!statement.reader) {
    const { changes, lastInsertRowid } = statement.run(values);
    const lastInsertId = changes > 0 && INSERTS.test(sql) ? toNumberIfSafe(BigInt(lastInsertRowid)) : null;
    return { columns: NOTHING.columns, rows: [], affectedRows: changes, lastInsertId };
  }
  const rows =
    timeout === undefined || !statement.readonly
      ? statement.all(values)
      : take(statement.iterate(values), Infinity, timeout);
  const columns = describe ? columnsOf(statement) : NOTHING.columns;
  return { columns, rows, affectedRows: statement.readonly ? 0 : rows.length, lastInsertId: null };
}

function take(iterator: Iterator<unknown[]>, count: number, timeout: number | undefined): unknown[][] {
  const deadline = performance.now() + (timeout ?? Infinity);
  const rows: unknown[][] = [];
  while (rows.length < count) {
    const next = iterator.next();
    if (timeout !== undefined && performance.now() > deadline) {
      iterator.return?.();
      throw timedOut(timeout);
    }
    if (next.done) break;
    rows.push(next.value);
  }
  return rows;
}

function columnsOf(statement: Prepared): ResultColumn[] {
  return statement
    .columns()
    .map(({ name, type }) => (type ? { name, ...sqliteValueType(type) } : { name, type: 'other' }));
}

/** better-sqlite3 takes no booleans, and binds every number as REAL. */
function bindable(value: Parameter): unknown {
  if (Number.isNaN(value)) throw noSuchNumber();
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value;
}
