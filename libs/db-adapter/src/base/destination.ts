import type { Borrower } from './adapter';
import type { Credentials } from './options';

/** Where on a server one tenant's statements go. */
export interface Destination extends Borrower {
  readonly tenant: string | undefined;
  /** What a connection for it opens, if not the server's own database. */
  readonly database: string | undefined;
  /** The quoted namespace and its dot, or nothing. */
  readonly qualifier: string;
  /** Routes with the same pool can use each other's connections. */
  readonly pool: string;
  /** Asked each time that a connection is opened, so that no password is kept. */
  readonly credentials: ((tenant: string) => Promise<Credentials | undefined>) | undefined;
  /** Rejects if the tenant has been removed. Returns `undefined` if the tenant is already known to exist. */
  readonly confirm?: (() => Promise<void> | undefined) | undefined;
  /** Rejects raw SQL that the tenant may not send. `ask` runs a catalog query on the statement's own connection. */
  readonly screen?: ((sql: string, ask: CatalogQuery) => Promise<void> | undefined) | undefined;
}

type CatalogQuery = (sql: string, params: readonly (string | null)[]) => Promise<unknown[][]>;
