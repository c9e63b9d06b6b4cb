import type { Route } from '@tenon/db-adapter';

/** The sender of statements: one tenant's scope, or a database that is used without tenants. */
export interface Caller {
  readonly route: Route;
  /** True once it has written. From then on it reads from the primary, so that it sees its own writes. */
  wrote: boolean;
}
