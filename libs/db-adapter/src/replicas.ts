import { hasCode } from '@tenon/errors';
import type { Reply } from './adapter';
import type { QueryWatch } from './query-watch';
import type { Route } from './route';
import type { Server } from './server';
import type { Statement } from './statement';

/** How long a replica that failed is left alone. */
const REST_MS = 5000;
const BUSY_OR_BEHIND = ['POOL_TIMEOUT', 'SERIALIZATION_FAILURE', 'UNKNOWN_TABLE', 'UNKNOWN_COLUMN'] as const;

/** A server's read replicas, which take turns. */
export class Replicas {
  #next = 0;
  readonly #restsUntil = new Map<Server, number>();

  constructor(readonly servers: readonly Server[]) {}

  /** Runs a read on a replica, or on the primary when none can take it. */
  async run(route: Route, statement: Statement, watch?: QueryWatch): Promise<Reply> {
    const failed: Server[] = [];
    for (let tries = this.servers.length; tries > 0; tries--) {
      const replica = this.servers[this.#next++ % this.servers.length]!;
      if ((this.#restsUntil.get(replica) ?? 0) > Date.now()) continue;
      try {
        replica.schemaVersion = route.server.schemaVersion;
        return await replica.run(route, statement, watch);
      } catch (error) {
        if (hasCode(error, ...BUSY_OR_BEHIND)) continue;
        if (!hasCode(error, 'CONNECTION_FAILED')) throw error;
        this.#restsUntil.set(replica, Date.now() + REST_MS);
        failed.push(replica);
      }
    }
    return route.server.run(route, statement, watch).catch((error: unknown) => {
      // A database that the primary lacks too is no reason to keep other tenants off the replicas.
      if (hasCode(error, 'CONNECTION_FAILED')) for (const replica of failed) this.#restsUntil.delete(replica);
      throw error;
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.close()));
  }
}
