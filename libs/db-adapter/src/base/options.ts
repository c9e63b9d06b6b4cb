import type { ConnectionOptions as TlsOptions } from 'node:tls';
import type { Dialect } from '@tenon/dialect';
import type { Adapter } from './adapter';

export interface Credentials {
  username?: string | undefined;
  password?: string | undefined;
}

export interface ConnectionOptions extends Credentials {
  /** Options given beside it win over what it says. */
  url?: string;
  /** `postgres`, `mysql` or `sqlite` under any of their usual names, or an adapter of your own. */
  adapter?: string | Adapter | (new () => Adapter);
  host?: string;
  port?: number | string;
  /** The path of a Unix socket, or on PostgreSQL of its folder. */
  socket?: string;
  /** The database, or SQLite's file. */
  dbname?: string;
  /** The same options, one level down. */
  options?: ConnectionOptions;
  /** The most connections that this process holds to the server. 10 by default. */
  maxConnections?: number;
  /** How long to wait for a free connection, in milliseconds. 10,000 by default. */
  acquireTimeout?: number;
  /** How many callers may wait for a connection. 10,000 by default. */
  maxWaiting?: number;
  /** How long a connection may take to open, in milliseconds. 10,000 by default. */
  connectTimeout?: number;
  /** How long an unused connection stays open, in milliseconds. 10,000 by default. */
  idleTimeout?: number;
  /** Keeps unused connections open for good. */
  persistent?: boolean;
  /** How long SQLite waits for another writer, in milliseconds. 5,000 by default. */
  busyTimeout?: number;
  /** MySQL's character set for the connection. The other engines always speak UTF-8. */
  charset?: string;
  /** The schema in which tables are looked for. */
  schema?: string;
  /** Schemas that raw SQL searches after its own, such as the one that holds PostgreSQL's extensions. */
  searchPath?: readonly string[];
  ssl?: boolean | TlsOptions;
  /** SQL to run on each new connection. */
  initCommand?: string | readonly string[];
  /** Passed to the driver as they are. */
  driverOptions?: Readonly<Record<string, unknown>>;
  dialect?: Dialect | (new () => Dialect);
  /** How many prepared statements each connection keeps: 100 by default, and none with `false`. */
  preparedStatements?: boolean | number;
  /** The letter case of the keys in rows from raw SQL. */
  columnCase?: 'natural' | 'lower' | 'upper';
  /** Casts the value of a typed placeholder to its type, or refuses it. On by default. */
  forceCasting?: boolean;
  /** Decodes the values in rows from raw SQL. On by default; off, they arrive as the engine's text. */
  castOnHydrate?: boolean;
}

export type ConnectionTarget = string | ConnectionOptions | { database: string | ConnectionOptions };

/** The options, checked and with their defaults. */
export interface Settings extends Readonly<Credentials> {
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  readonly socket?: string | undefined;
  readonly dbname?: string | undefined;
  readonly maxConnections: number;
  readonly acquireTimeout: number;
  readonly maxWaiting: number;
  readonly connectTimeout: number;
  readonly idleTimeout: number;
  readonly persistent: boolean;
  readonly busyTimeout: number;
  readonly charset?: string | undefined;
  readonly schema?: string | undefined;
  readonly searchPath: readonly string[];
  readonly ssl?: boolean | TlsOptions | undefined;
  readonly initCommand: readonly string[];
  readonly driverOptions: Readonly<Record<string, unknown>>;
  readonly preparedStatements: number;
  readonly columnCase: 'natural' | 'lower' | 'upper';
  readonly forceCasting: boolean;
  readonly castOnHydrate: boolean;
}
