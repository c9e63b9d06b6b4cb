import type { Dialect, Effects, Parameter, ServerInfo, ValueType } from '@tenon/dialect';
import type { ErrorCode } from '@tenon/errors';
import type { DriverOptions } from './driver-options';
import type { Settings } from './options';

export interface ResultColumn extends ValueType {
  readonly name: string;
}

/** Rows as the driver gives them: arrays of text, numbers, bigints, Buffers and nulls. */
export interface Batch {
  readonly columns: readonly ResultColumn[];
  readonly rows: unknown[][];
}

export interface Reply extends Batch {
  /** Rows matched, whether or not their values changed. */
  readonly affectedRows: number;
  readonly lastInsertId: number | bigint | null;
  /** @internal The distance between the keys that the statement generated, if `readsKeyStep` asked for it. */
  readonly keyStep?: number;
}

export interface Request {
  /** With the engine's own placeholders. Without parameters, raw text may hold several statements. */
  readonly sql: string;
  readonly params: readonly Parameter[];
  /** A user wrote the text. Otherwise it is one statement that qualifies its own tables. */
  readonly raw: boolean;
  /** The reply's `columns` will be read. */
  readonly describe?: boolean | undefined;
  /** Milliseconds. Only a driver that cannot be interrupted by `cancel` needs to watch it. */
  readonly timeout?: number | undefined;
  /** What raw SQL does besides reading and writing rows. */
  readonly effects?: Effects | undefined;
  /** @internal The keys of an INSERT's rows will be worked out from `lastInsertId`. */
  readonly readsKeyStep?: boolean | undefined;
  /** @internal Only for a connection that `pipelines`. */
  readonly pipeline?: Pipeline | undefined;
}

/** Transaction control that shares a round trip with a statement. */
export interface Pipeline {
  readonly begins: boolean;
  readonly commits: boolean;
  /** Set by the connection: the server has answered BEGIN, so the statement may have reached it too. */
  began?: boolean;
}

/** The tenant settings that a statement runs under. They must not stay on the connection for its next user. */
export interface Borrower {
  /** Where raw SQL, triggers and functions find the tables that they do not qualify. */
  readonly namespace: string | undefined;
  /** The tenant that row-level security policies are to see, if the server has them. */
  readonly securedTenant: string | undefined;
}

export interface Cursor {
  /** The next rows, and whether they are the last. */
  read(count: number): Promise<Batch & { readonly done: boolean }>;
  /** @param disposable Nothing else needs this connection, so it may be closed if that is quicker. */
  close(disposable?: boolean): Promise<void>;
}

/** One session with a server. It is given one thing to do at a time, and rejects with the driver's own errors. */
export interface Connection {
  readonly server: ServerInfo;
  /** It is broken or closed, and will be replaced. */
  readonly lost: boolean;
  /** As the server has it, after a failed statement too. */
  readonly transaction: 'none' | 'open' | 'failed';
  /** @internal */
  readonly pipelines?: boolean;
  run(request: Request, borrower: Borrower): Promise<Reply>;
  /** Without this, `stream` reads all rows at once. */
  cursor?(request: Request, borrower: Borrower): Promise<Cursor>;
  /** Asks the server to stop the running statement. Without this, the connection is closed instead. */
  cancel?(): Promise<void>;
  /** Called after `initCommand`, which may have changed what `server` tells. */
  readServer?(): Promise<void>;
  /** @internal The file that it opened has been deleted or replaced, so it must not be lent again. */
  isOrphaned?(): boolean;
  /** Called after the schema has changed. */
  forgetStatements?(): void;
  /** Ends the session at once, even in the middle of a statement, and never rejects. */
  close(): Promise<void>;
}

/** A driver's error in portable terms. */
export interface Failure {
  readonly code: ErrorCode;
  /** The engine's own words, if they need more than the removal of bound values to be safe to show. */
  readonly message?: string | undefined;
  readonly table?: string | undefined;
  readonly column?: string | undefined;
  readonly constraint?: string | undefined;
}

/** Joins Tenon to a driver. */
export abstract class Adapter {
  readonly defaultPort: number | undefined = undefined;
  /** Databases are files that this process opens. */
  readonly embedded: boolean = false;

  /** @internal The options to give the driver. Throws INVALID_CONFIG for one that would make results wrong. */
  checkDriverOptions(settings: Settings, _owner: string): DriverOptions {
    return settings.driverOptions;
  }

  abstract createDialect(): Dialect;

  /** @param create A database that does not exist may be made, where opening one can do that. */
  abstract open(settings: Settings, create: boolean): Promise<Connection>;

  abstract classify(error: unknown, request: Request): Failure;
}
