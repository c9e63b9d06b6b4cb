import { connect } from 'node:net';
import type { Parameter, ServerInfo } from '@tenon/dialect';
import { TenonError, unsupported } from '@tenon/errors';
import type { Borrower, Connection, Cursor, Reply, Request, ResultColumn } from '../base/adapter';
import { BoundedCache } from '../base/bounded-cache';
import { closeSocket } from '../base/close-socket';
import type { Settings } from '../base/options';
import { arrayLiteral } from '../values/array-literals';
import { toJson } from '../values/json';
import { ambiguousArray } from '../values/untyped';
import { type BorrowerSettings, settingsText, SettingsTracker, writeSettings } from './borrower-settings';
import { ColumnTypes } from './column-types';
import type { Exchange } from './exchange';
import type { WireClient } from './wire-client';
import type { Wire } from './wire';

interface Prepared {
  readonly name: string;
  columns: readonly ResultColumn[] | undefined;
}

type Values = readonly (string | Buffer | null)[];

const NO_COLUMNS: readonly ResultColumn[] = [];
const CANNOT_RUN_IN_TRANSACTION = '25001';
const CANCEL_REQUEST = 80_877_102;
/** What the server says of a prepared statement that no longer fits the schema, or that it no longer has. */
const OUT_OF_DATE = /^(?:0A000|26000|42...|22...)$/;

const codeOf = (error: Error | undefined): string => (error as { code?: string } | undefined)?.code ?? '';

// The pooler would hand the setting to another client, and might run the statement on a connection without it.
const needsSession = (): TenonError =>
  unsupported(
    'This SQL cannot run inside one transaction, so behind a pooler such as PgBouncer it cannot be held to its schema or tenant. Connect to PostgreSQL directly for it.',
  );

export class PostgresConnection implements Connection {
  readonly pipelines = true;
  readonly #types: ColumnTypes;
  readonly #tracker: SettingsTracker;
  readonly #statements: BoundedCache<string, Prepared> | undefined;
  /** Statements to close with the next round trip. */
  readonly #dropped: string[] = [];
  #names = 0;

  /** @param cacheSize How many statements stay prepared. */
  constructor(
    private readonly wireClient: WireClient,
    readonly server: ServerInfo,
    private readonly settings: Pick<Settings, 'searchPath'> & { readonly behindPooler: boolean },
    cacheSize: number,
  ) {
    this.#types = new ColumnTypes(wireClient);
    this.#tracker = new SettingsTracker(settings.searchPath, cacheSize > 0);
    this.#statements = cacheSize > 0 ? new BoundedCache(cacheSize, ({ name }) => this.#dropped.push(name)) : undefined;
  }

  get lost(): boolean {
    return this.wireClient.lost;
  }

  get transaction(): Connection['transaction'] {
    const status = this.wireClient.client.getTransactionStatus();
    return status === 'T' ? 'open' : status === 'E' ? 'failed' : 'none';
  }

  async run(request: Request, borrower: Borrower): Promise<Reply> {
    const { sql, params, raw, describe = raw, pipeline } = request;
    const settings = this.#tracker.neededBy(request, borrower, this.transaction === 'open');
    if (raw && params.length === 0) return this.#script(request, settings);
    const values = params.some(ambiguousArray) ? await this.#resolveArrays(request, settings) : params.map(textOf);

    // A stale prepared statement can be retried only if its failure has not aborted a transaction.
    const inTransaction = pipeline !== undefined || this.transaction !== 'none';
    const cache = raw && inTransaction ? undefined : this.#statements;
    const key = raw && borrower.namespace !== undefined ? `${borrower.namespace}\0${sql}` : sql;
    const known = cache?.get(key);
    const prepared = known ?? cache?.set(key, { name: `tenon_${++this.#names}`, columns: undefined });
    const name = prepared?.name ?? '';
    const asksColumns = describe && !prepared?.columns;
    const prelude = (settings.length > 0 ? 1 : 0) + (pipeline?.begins ? 1 : 0);

    const exchange = this.wireClient.send((wire) => {
      this.#closeDropped(wire);
      if (pipeline?.begins) {
        writeControl(wire, 'BEGIN');
        // Its reply shows whether the connection was already dead, or died while the statement ran.
        wire.flush();
      }
      if (settings.length > 0) this.#tracker.write(wire, settings);
      if (!known) wire.parse({ name, text: sql });
      wire.bind({ statement: name, values });
      if (asksColumns) wire.describe({ type: 'P' });
      wire.execute();
      // After an error the server skips all that follows, up to the Sync.
      if (pipeline?.commits) writeControl(wire, 'COMMIT');
      wire.sync();
    }, prelude);
    await exchange.finished;
    if (pipeline) pipeline.began = exchange.binds > 0;

    if (exchange.error) {
      this.#tracker.forgetPrepared();
      if (exchange.binds > prelude || this.lost) throw exchange.error;
      cache?.delete(key);
      if (!known || !OUT_OF_DATE.test(codeOf(exchange.error))) throw exchange.error;
      if (!codeOf(exchange.error).startsWith('22')) this.forgetStatements();
      if (inTransaction) throw exchange.error;
      return this.run(request, borrower);
    }
    const columns = asksColumns ? await this.#types.describe(exchange.fields) : (prepared?.columns ?? NO_COLUMNS);
    if (asksColumns && prepared) prepared.columns = columns;
    return replyOf(exchange, columns);
  }

  /** A portal outlives a round trip only inside a transaction, so outside one it gets its own. */
  async cursor(request: Request, borrower: Borrower): Promise<Cursor> {
    const settings = this.#tracker.neededBy(request, borrower, this.transaction === 'open');
    const values = await this.#resolveArrays(request, settings);
    const portal = `tenon_${++this.#names}`;
    const ownsTransaction = this.transaction === 'none';
    if (ownsTransaction) await this.wireClient.ask((wire) => wire.query('BEGIN'));
    const { fields } = await this.wireClient.ask(
      (wire) => {
        if (settings.length > 0) writeSettings(wire, settings);
        wire.parse({ name: '', text: request.sql });
        wire.bind({ statement: '', portal, values });
        wire.describe({ type: 'P', name: portal });
        wire.sync();
      },
      settings.length > 0 ? 1 : 0,
    );
    const columns = await this.#types.describe(fields);
    const ask = (write: (wire: Wire) => void): Promise<Exchange> =>
      this.wireClient.ask((wire) => {
        write(wire);
        wire.sync();
      });
    return {
      read: async (count) => {
        const { rows, suspended } = await ask((wire) => wire.execute({ portal, rows: count }));
        return { columns, rows, done: !suspended };
      },
      close: async () => {
        if (this.lost) return;
        if (ownsTransaction) await this.wireClient.ask((wire) => wire.query('COMMIT'));
        else await ask((wire) => wire.close({ type: 'P', name: portal }));
      },
    };
  }

  /** A cancel is a message on a socket of its own. It logs in nowhere, so it takes no place in the budget. */
  cancel(): Promise<void> {
    const { host, port, processID, secretKey } = this.wireClient.client;
    const message = Buffer.alloc(16);
    [16, CANCEL_REQUEST, processID, secretKey].forEach((number, at) => message.writeInt32BE(number, at * 4));
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    return new Promise((resolve, reject) => {
      socket.on('error', reject).resume();
      closeSocket(socket, () => socket.write(message)).then(resolve, reject);
    });
  }

  forgetStatements(): void {
    this.#statements?.clear();
  }

  close(): Promise<void> {
    return this.wireClient.close();
  }

  async #script({ sql, effects }: Request, settings: BorrowerSettings): Promise<Reply> {
    const send = (text: string, prelude = 0): Promise<Exchange> =>
      this.wireClient.ask((wire) => wire.query(text), prelude);
    const outside = this.transaction === 'none';
    const inSession = async (): Promise<Exchange> => {
      if (this.settings.behindPooler) throw needsSession();
      await send(settingsText(settings, false));
      try {
        return await send(sql);
      } finally {
        if (this.transaction !== 'none') await send('ROLLBACK');
        await send(settings.map(([name]) => `RESET ${name};`).join('')).catch(() => this.close());
      }
    };

    let exchange: Exchange;
    if (settings.length === 0) exchange = await send(sql);
    // A COMMIT in the script would drop local settings, and VACUUM and its like refuse to follow them.
    else if (outside && effects?.controlsTransaction) exchange = await inSession();
    else {
      exchange = await send(settingsText(settings, true) + sql, 1).catch((error: Error) => {
        if (outside && codeOf(error) === CANNOT_RUN_IN_TRANSACTION) return inSession();
        throw error;
      });
    }
    // PostgreSQL answers COMMIT with ROLLBACK when an earlier statement failed, and raises nothing.
    if (sql === 'COMMIT' && exchange.tag === 'ROLLBACK') {
      throw new TenonError('TRANSACTION_ABORTED', 'The server had given up the transaction, and rolled it back.');
    }
    return replyOf(exchange, await this.#types.describe(exchange.fields));
  }

  /** Asks the server whether it wants each array as an array or as JSON, which are written differently. */
  async #resolveArrays({ sql, params }: Request, settings: BorrowerSettings): Promise<Values> {
    if (!params.some(ambiguousArray)) return params.map(textOf);
    const { parameterTypes } = await this.wireClient.ask((wire) => {
      if (settings.length > 0) writeSettings(wire, settings);
      wire.parse({ name: '', text: sql });
      wire.describe({ type: 'S' });
      wire.sync();
    });
    const values = params.map(textOf);
    for (const [at, id] of parameterTypes.entries()) {
      const array = ambiguousArray(params[at] ?? null);
      if (array && (await this.#types.typeOf(id)).type === 'json') values[at] = toJson(array);
    }
    return values;
  }

  #closeDropped(wire: Wire): void {
    while (this.#dropped.length > 0) wire.close({ type: 'S', name: this.#dropped.pop()! });
  }
}

function writeControl(wire: Wire, text: string): void {
  wire.parse({ name: '', text });
  wire.bind({ statement: '', values: [] });
  wire.execute();
}

function replyOf({ rows, affectedRows }: Exchange, columns: readonly ResultColumn[]): Reply {
  return { columns, rows, affectedRows, lastInsertId: null };
}

function textOf(value: Parameter): string | Buffer | null {
  if (typeof value === 'string' || value === null) return value;
  if (typeof value !== 'object') return String(value);
  return Buffer.isBuffer(value) ? value : arrayLiteral(value);
}
