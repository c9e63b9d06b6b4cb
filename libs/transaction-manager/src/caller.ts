import type { Route } from '@tenon/db-adapter';

/** Whoever sends statements: one scope of one tenant, or a whole lone database. */
export interface Caller {
  readonly route: Route;
  /** It has written, so from now on it reads from the primary, where it will see that. */
  wrote: boolean;
}
