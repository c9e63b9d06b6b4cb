import { hasCode } from '@tenon/errors';
import type { Reply } from './adapter';
import type { QueryWatch } from './query-watch';
import type { Route } from './route';
import type { Server } from './server';
import type { Statement } from './statement';

/** How long a replica that failed is left alone. */
const REST_MS = 5000;

/** A server's read replicas, which take turns. */
export class Replicas {
  #next = 0;
  readonly #restsUntil = new Map<Server, number>();

  constructor(readonly servers: readonly Server[]) {}

  /** Runs a read on a replica, or on the primary when none can take it. */
  async run(route: Route, statement: Statement, watch?: QueryWatch): Promise<Reply> {
    for (let tries = this.servers.length; tries > 0; tries--) {
      const replica = this.servers[this.#next++ % this.servers.length]!;
      if ((this.#restsUntil.get(replica) ?? 0) > Date.now()) continue;
      try {
        replica.schemaVersion = route.server.schemaVersion;
        return await replica.run(route, statement, watch);
      } catch (error) {
        if (hasCode(error, 'CONNECTION_FAILED')) this.#restsUntil.set(replica, Date.now() + REST_MS);
        // The others are what a replica says when it is busy, or behind the primary.
        else if (!hasCode(error, 'POOL_TIMEOUT', 'SERIALIZATION_FAILURE', 'UNKNOWN_TABLE', 'UNKNOWN_COLUMN'))
          throw error;
      }
    }
    return route.server.run(route, statement, watch);
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.close()));
  }
}
