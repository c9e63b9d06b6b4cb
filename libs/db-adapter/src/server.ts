import { setMaxListeners } from 'node:events';
import { resolve } from 'node:path';
import type { Dialect, ServerInfo } from '@tenon/dialect';
import { hasCode, invalidQuery, quoted, TenonError, warn } from '@tenon/errors';
import type { Adapter, Connection, Reply, Request } from './base/adapter';
import { cancelNow } from './base/cancellation';
import type { Destination } from './base/destination';
import type { Settings } from './base/options';
import type { Statement } from './base/statement';
import type { ConnectionEvent, Events } from './events';
import { Lease } from './lease';
import { openConnection } from './open-connection';
import { ConnectionBudget } from './pool/connection-budget';
import type { PooledConnection } from './pool/pooled';
import type { AcquireRequest } from './pool/waiter';
import { Replicas } from './replicas';
import type { Route } from './route';
import type { Target } from './settings/read-target';
import type { StatementTrace } from './tracer';
import { connectionLost, translateError } from './translate-error';

export interface Place {
  readonly tenant?: string | undefined;
  /** A database of the server, or a file in its folder. */
  readonly database?: string | undefined;
  readonly schema?: string | undefined;
  readonly credentials?: Route['credentials'];
  readonly rowSecurity?: boolean | undefined;
  readonly confirm?: Route['confirm'];
  readonly screen?: Route['screen'];
}

/** One database server, or one folder of SQLite files, with the connections that this process holds to it. */
export class Server {
  readonly adapter: Adapter;
  readonly dialect: Dialect;
  readonly settings: Settings;
  readonly budget: ConnectionBudget;
  readonly replicas: Replicas | undefined;
  /** It is an in-memory database, whose data is lost when its one connection closes. */
  readonly keepsDataInMemory: boolean;
  /** Counts schema changes, so that each connection can tell when its prepared statements are out of date. */
  schemaVersion = 0;
  /** The dialect knows its server, so statements can be compiled. */
  isReady: boolean;
  /** The version and settings that its first connection reported. */
  info: ServerInfo | undefined;
  readonly #pendingHandshakes = new AbortController();

  constructor(
    readonly name: string,
    { adapter, dialect, settings }: Target,
    readonly events: Events,
    replicas: readonly Target[] = [],
  ) {
    this.adapter = adapter;
    this.dialect = dialect;
    this.settings = settings;
    this.isReady = adapter.embedded;
    setMaxListeners(0, this.#pendingHandshakes.signal);
    this.keepsDataInMemory = adapter.embedded && settings.dbname === ':memory:';
    this.budget = new ConnectionBudget(
      { label: this.label, open: (request) => this.#open(request), close: (pooled) => this.#close(pooled) },
      this.keepsDataInMemory ? { ...settings, maxConnections: 1, persistent: true } : settings,
    );
    const servers = replicas.map((target, at) => new Server(`${name} (replica ${at + 1})`, target, events));
    this.replicas = servers.length > 0 ? new Replicas(servers) : undefined;
  }

  /** Its address, which holds no secret. */
  get address(): string {
    const { host = 'localhost', port = this.adapter.defaultPort, socket, dbname = '' } = this.settings;
    if (this.adapter.embedded) return this.keepsDataInMemory ? dbname : resolve(dbname);
    return socket ?? `${host}:${port}`;
  }

  get label(): string {
    return this.name === 'default' ? this.address : `server ${quoted(this.name)} (${this.address})`;
  }

  route({
    tenant,
    database,
    schema = this.settings.schema,
    credentials,
    rowSecurity,
    confirm,
    screen,
  }: Place = {}): Route {
    const { namespaces } = this.dialect.capabilities;
    const shares = namespaces === 'database';
    const namespace = { schema, database: database ?? schema ?? this.settings.dbname, none: undefined }[namespaces];
    const opens = shares && !credentials ? undefined : database;
    const pool = opens === undefined || (opens === this.settings.dbname && !this.adapter.embedded) ? '' : opens;
    return {
      server: this,
      tenant,
      database: opens,
      namespace,
      // Without tenants, connections have already selected the database, so its tables need no qualifier.
      qualifier: this.dialect.qualifier(
        shares && tenant === undefined && namespace === this.settings.dbname ? undefined : namespace,
      ),
      pool: credentials ? `${pool}\0${tenant}` : pool,
      credentials,
      securedTenant: rowSecurity ? tenant : undefined,
      confirm,
      screen,
    };
  }

  /** Checks that the route's database can be reached, by borrowing a connection and releasing it. */
  async reach(route: Route, writes = false): Promise<void> {
    (await this.lease({ route, purpose: 'statement', writes })).release();
  }

  /**
   * Resolves once any connection has told the dialect the server's version. Other pending handshakes then stop waiting.
   */
  async handshake(route: Route): Promise<void> {
    if (this.isReady) return;
    try {
      (
        await this.lease({ route, purpose: 'statement', writes: false, signal: this.#pendingHandshakes.signal })
      ).release();
    } catch (error) {
      if (!this.isReady) throw error;
    }
  }

  async lease(request: AcquireRequest): Promise<Lease> {
    // Opening a connection could create a removed tenant's file again.
    const confirming = request.writes && request.route.confirm?.();
    if (confirming) await confirming;
    return new Lease(this, await this.budget.acquire(request));
  }

  /** Runs one statement on whichever connection is free. */
  async run(route: Route, statement: Statement, watch?: StatementTrace): Promise<Reply> {
    const { writes, signal } = statement;
    const confirming = statement.source === undefined && route.confirm?.();
    if (confirming) await confirming;
    for (;;) {
      const acquired = this.budget.acquire({ route, purpose: 'statement', writes, signal });
      const lease = new Lease(this, acquired instanceof Promise ? await acquired : acquired);
      try {
        watch?.markSent();
        const reply = await lease.run(statement);
        if (lease.transaction !== 'none') throw leftOpen();
        return reply;
      } catch (error) {
        if (lease.transaction !== 'none') await lease.control('ROLLBACK').catch(() => lease.discardOnRelease());
        if (writes || !lease.wasStale || !hasCode(error, 'CONNECTION_FAILED')) throw error;
      } finally {
        lease.release();
      }
    }
  }

  translate(error: unknown, request: Request, lost: boolean): TenonError {
    if (error instanceof TenonError) return error;
    return lost ? connectionLost(error) : translateError(error, this.adapter.classify(error, request), request.params);
  }

  async close(): Promise<void> {
    await Promise.all([this.budget.close(), this.replicas?.close()]);
  }

  async #open({ route, writes }: AcquireRequest): Promise<Connection> {
    const connection = await openConnection(this, route, writes);
    if (!this.info) this.dialect.setServer((this.info = connection.server));
    this.isReady = true;
    this.#pendingHandshakes.abort();
    this.events.emit('afterConnect', this.#eventFor(route));
    return connection;
  }

  async #close({ connection, route, busy }: PooledConnection): Promise<void> {
    this.events.emit('beforeDisconnect', this.#eventFor(route));
    // Closing the socket would not stop a running statement, so cancel it first.
    if (busy && !connection.lost) await cancelNow(connection);
    await connection.close().catch((error) => warn('A connection could not be closed', error));
  }

  #eventFor({ tenant, database = this.settings.dbname }: Destination): ConnectionEvent {
    return { tenant, server: this.name, database };
  }
}

const leftOpen = (): TenonError =>
  invalidQuery(
    'The statement left a transaction open on a pooled connection, so it was rolled back. Use transaction() or begin().',
  );
