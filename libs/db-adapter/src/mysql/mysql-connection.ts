import type { Duplex } from 'node:stream';
import type { Parameter, ServerInfo } from '@tenon/dialect';
import type { Connection as Client, FieldPacket, PrepareStatementInfo, Query, ResultSetHeader } from 'mysql2';
import type { Borrower, Connection, Cursor, Reply, Request } from '../base/adapter';
import { BoundedCache } from '../base/bounded-cache';
import { closeSocket } from '../base/close-socket';
import { decodeInteger } from '../values/numbers';
import { adjustFields, columnOf } from './column-types';
import { checkPacketSize } from './packet-size';
import { ParameterKinds } from './parameter-kinds';
import { RowCursor } from './row-cursor';

export type MysqlClient = Client & { readonly serverStatus: number; readonly stream: Duplex };

export interface MysqlSetUp {
  readonly database: string | undefined;
  readonly cacheSize: number;
  readonly bind: (value: Parameter) => unknown;
  readonly openAnother: () => Promise<MysqlClient>;
  /** Runs `work` after the work that this server's other connections have already queued. */
  readonly inTurn: (work: () => Promise<void>) => Promise<void>;
}

interface Prepared {
  readonly statement: PrepareStatementInfo;
  /** MariaDB needs none: it takes the types anew on each run. */
  readonly kinds: ParameterKinds | undefined;
}

type QueryCallback = (
  error: Error | null,
  result: unknown,
  fields?: FieldPacket[] | (FieldPacket[] | undefined)[],
) => void;

const IN_TRANSACTION = 1;
const WRITES_AND_RETURNS = /^\s*(?:INSERT|REPLACE|DELETE)\b/i;
const DROPS_DATABASE = /\bDROP\s+(?:DATABASE|SCHEMA)\b/i;
/** The server is shutting down, has killed the session, or will hang up on a packet this large. */
const HANGS_UP = [1053, 1153, 1927, 4031];

export class MysqlConnection implements Connection {
  server: ServerInfo = { version: '' };
  lost = false;
  #database: string | undefined;
  #largestPacket = Infinity;
  #cursor: RowCursor | undefined;
  #closing: Promise<void> | undefined;
  /** Rejects the call under way, which mysql2 would leave unanswered if its socket were closed from this side. */
  #interrupt: ((error: Error) => void) | undefined;
  readonly #statements: BoundedCache<string, Prepared>;

  constructor(
    private readonly client: MysqlClient,
    private readonly setUp: MysqlSetUp,
  ) {
    this.#database = setUp.database;
    this.#statements = new BoundedCache(
      Math.max(1, setUp.cacheSize),
      ({ statement }) => this.lost || statement.close(),
    );
    client.on('error', (error: Error) => this.#markLost(error));
    client.on('end', () => this.#markLost(new Error('The server closed the connection')));
  }

  get transaction(): Connection['transaction'] {
    return this.client.serverStatus & IN_TRANSACTION ? 'open' : 'none';
  }

  async run(request: Request, borrower: Borrower): Promise<Reply> {
    checkPacketSize(request, this.#largestPacket);
    try {
      const start = await this.#prepare(request, borrower);
      const reply = await this.#call<Reply>((resolve, reject) => {
        start((error, result, fields) => (error ? reject(error) : resolve(replyOf(request, result, fields)))).on(
          'fields',
          adjustFields,
        );
      });
      return request.readsKeyStep ? { ...reply, keyStep: await this.#keyStep() } : reply;
    } catch (error) {
      await this.#updateStateAfter(error, request);
      throw error;
    } finally {
      if (this.setUp.cacheSize === 0) this.#statements.clear();
    }
  }

  async cursor(request: Request, borrower: Borrower): Promise<Cursor> {
    checkPacketSize(request, this.#largestPacket);
    const failed = async (error: unknown): Promise<never> => {
      await this.#updateStateAfter(error, request);
      throw error;
    };
    const start = await this.#prepare(request, borrower).catch(failed);
    const abandon = (): Promise<void> => this.close();
    const cursor = (this.#cursor = new RowCursor(this.client, start(), abandon));
    void cursor.ended.then(() => (this.#cursor = undefined));
    // Only a reply proves that the connection is alive. At this point a dead one can still be replaced safely.
    await cursor.fill(1).catch(failed);
    return { read: (count) => cursor.read(count).catch(failed), close: (disposable) => cursor.close(disposable) };
  }

  /** Only another session can stop a statement, so for this moment there is one connection beyond the budget. */
  cancel(): Promise<void> {
    return this.setUp.inTurn(async () => {
      if (this.lost) return;
      const other = new MysqlConnection(await this.setUp.openAnother(), this.setUp);
      await other.query(`KILL QUERY ${this.client.threadId}`).finally(() => other.close());
    });
  }

  /** @param first A statement to send in the same round trip. */
  async readServer(first = 'DO 0'): Promise<void> {
    const results = await this.query(
      `${first}; SELECT VERSION(), @@sql_mode, @@auto_increment_increment, @@max_allowed_packet`,
    );
    const [, [[version, sqlMode, step, packet]]] = results as [unknown, [[string, string, number, number]]];
    this.#largestPacket = Number(packet);
    this.server = { version, settings: { sql_mode: sqlMode, auto_increment_increment: String(step) } };
  }

  forgetStatements(): void {
    this.#statements.clear();
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing;
    const { client } = this;
    const idle = !this.lost && !this.#interrupt && !this.#cursor;
    this.#markLost(new Error('The connection was closed'));
    return (this.#closing = closeSocket(client.stream, () =>
      idle ? client.end(() => undefined) : client.stream.destroy(),
    ));
  }

  query(sql: string): Promise<unknown> {
    return this.#call((resolve, reject) =>
      this.client.query(sql, (error, result) => (error ? reject(error) : resolve(result))),
    );
  }

  /** Each session has its own step, and a cluster changes it whenever a node joins or leaves. */
  async #keyStep(): Promise<number> {
    const [[step]] = (await this.query('SELECT @@auto_increment_increment')) as [[number]];
    return Number(step);
  }

  /** Gets the session and the statement ready, and returns the function that sends it. */
  async #prepare(
    { sql, params, raw, effects }: Request,
    { namespace }: Borrower,
  ): Promise<(done?: QueryCallback) => Query> {
    if (this.#cursor) await this.#cursor.spill();
    if (raw && namespace !== undefined && namespace !== this.#database) {
      await this.query(`USE \`${namespace.replaceAll('`', '``')}\``);
      this.#database = namespace;
    }
    // A session that drops the database which it has selected is left with none, even once that exists again.
    if (effects?.changesSchema && DROPS_DATABASE.test(sql)) this.#database = undefined;
    if (raw && params.length === 0) return (done) => this.client.query(sql, done);
    const values = params.map(this.setUp.bind);
    const key = this.#keyOf(sql, raw);
    const known = this.#statements.get(key);
    const { statement } =
      known && known.kinds?.admit(params) !== false ? known : await this.#prepareAnew(key, sql, params);
    return (done) => statement.execute(values, done);
  }

  async #prepareAnew(key: string, sql: string, params: readonly Parameter[]): Promise<Prepared> {
    const statement = await this.#call<PrepareStatementInfo>((resolve, reject) =>
      this.client.prepare(sql, (error, prepared) => (error ? reject(error) : resolve(prepared))),
    );
    const kinds = this.server.version.includes('MariaDB') ? undefined : new ParameterKinds();
    kinds?.admit(params);
    return this.#statements.set(key, { statement, kinds });
  }

  /** A statement keeps the database in which it was prepared. */
  #keyOf(sql: string, raw: boolean): string {
    return raw ? `${this.#database}\0${sql}` : sql;
  }

  #call<T>(send: (resolve: (value: T) => void, reject: (error: Error) => void) => void): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.lost) return reject(new Error('The connection is closed'));
      this.#interrupt = reject;
      const settle =
        <Outcome>(finish: (outcome: Outcome) => void) =>
        (outcome: Outcome) => {
          this.#interrupt = undefined;
          finish(outcome);
        };
      send(settle(resolve), settle(reject));
    });
  }

  async #updateStateAfter(error: unknown, { sql, raw }: Request): Promise<void> {
    const { fatal, errno = 0, sqlState = '' } = error as { fatal?: boolean; errno?: number; sqlState?: string };
    if (fatal || HANGS_UP.includes(errno)) this.lost = true;
    if (!sqlState.startsWith('23')) this.#statements.delete(this.#keyOf(sql, raw));
    // An error carries no status, and a deadlock, among others, ends the transaction. A script may have begun one.
    if (!this.lost && (this.transaction === 'open' || raw)) await this.query('DO 0').catch(() => (this.lost = true));
  }

  #markLost(error: Error): void {
    this.lost = true;
    this.#interrupt?.(error);
    this.#cursor?.finish(error);
  }
}

/** Of a script's or a procedure's results, the last that has columns is the answer. */
function replyOf({ sql, raw, describe = raw }: Request, result: unknown, fields: Parameters<QueryCallback>[2]): Reply {
  const several = fields !== undefined && (fields[0] === undefined || Array.isArray(fields[0]));
  const results = (several ? result : [result]) as (unknown[][] | ResultSetHeader)[];
  const reply = {
    columns: [] as Reply['columns'],
    rows: [] as unknown[][],
    affectedRows: 0,
    lastInsertId: null as Reply['lastInsertId'],
  };
  for (const [at, part] of results.entries()) {
    if (Array.isArray(part)) {
      reply.rows = part;
      if (describe) reply.columns = ((several ? fields[at] : fields) as FieldPacket[]).map(columnOf);
      if (!several && WRITES_AND_RETURNS.test(sql)) reply.affectedRows = part.length;
    } else {
      reply.affectedRows += part.affectedRows;
      if (part.insertId) reply.lastInsertId = decodeInteger(part.insertId) as number | bigint;
    }
  }
  return reply;
}
