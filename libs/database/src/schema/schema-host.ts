import type { Dialect, Parameter } from '@tenon/dialect';

/** What the schema calls need from the database that they act on. Everything here joins the current transaction. */
export interface SchemaHost {
  /** The dialect, after the handshake has told it the server's version. */
  dialect(): Promise<Dialect>;
  /** The schema (on MySQL, the database) that calls act on unless they name one; `undefined` for the server's default. */
  namespace(): string | undefined;
  /** Runs a catalog query, written with the engine's own placeholders, and decodes its rows. */
  read(sql: string, params?: readonly Parameter[]): Promise<Record<string, unknown>[]>;
  /** Runs text as it is, with the namespace selected. */
  execute(sql: string): Promise<void>;
  inTransaction(): boolean;
  /** Runs `fn` in a transaction, or in a savepoint of the current one. */
  transaction<T>(fn: () => Promise<T>): Promise<T>;
  /** Runs all that `fn` does, transactions included, on one connection. */
  onOneConnection<T>(fn: () => Promise<T>): Promise<T>;
}
