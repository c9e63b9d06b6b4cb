import type { Borrower } from './base/adapter';
import type { Destination } from './base/destination';
import type { Server } from './server';

/** Where one tenant's statements go. It holds no connection, so it is cheap to keep. */
export interface Route extends Destination {
  readonly server: Server;
}

/** For statements that touch no table, and so need no tenant's settings. */
export const NO_BORROWER: Borrower = { namespace: undefined, securedTenant: undefined };

export function sameRoute(a: Route, b: Route): boolean {
  return (
    a === b || (a.server === b.server && a.tenant === b.tenant && a.pool === b.pool && a.namespace === b.namespace)
  );
}
