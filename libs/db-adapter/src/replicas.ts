import { hasCode } from '@tenon/errors';
import { detached } from '@tenon/scope';
import type { Reply } from './base/adapter';
import type { Statement } from './base/statement';
import type { Route } from './route';
import type { Server } from './server';
import type { StatementTrace } from './tracer';

/** How long a failed replica is skipped before it is retried in the background. */
const RETRY_AFTER_MS = 2000;
const BUSY_OR_BEHIND = ['POOL_TIMEOUT', 'SERIALIZATION_FAILURE', 'UNKNOWN_TABLE', 'UNKNOWN_COLUMN'] as const;

/** A server's read replicas, which take turns. */
export class Replicas {
  #next = 0;
  /** Those that are down, each with the time of its next try. */
  readonly #down = new Map<Server, number>();

  constructor(readonly servers: readonly Server[]) {}

  run(route: Route, statement: Statement, watch?: StatementTrace): Promise<Reply> {
    return this.read(route, (server) => server.run(route, statement, watch));
  }

  /** Calls `send` with a replica, or with the primary when no replica can serve the read. */
  async read<T>(route: Route, send: (server: Server) => Promise<T>): Promise<T> {
    const failed: Server[] = [];
    const first = this.#next++;
    for (let tries = 0; tries < this.servers.length; tries++) {
      const replica = this.servers[(first + tries) % this.servers.length]!;
      if (this.#down.has(replica)) {
        this.#tryIfDue(replica, route);
        continue;
      }
      try {
        replica.schemaVersion = route.server.schemaVersion;
        return await send(replica);
      } catch (error) {
        if (hasCode(error, ...BUSY_OR_BEHIND)) continue;
        if (!hasCode(error, 'CONNECTION_FAILED')) throw error;
        this.#down.set(replica, Date.now() + RETRY_AFTER_MS);
        failed.push(replica);
      }
    }
    return send(route.server).catch((error: unknown) => {
      // If the primary fails too, the tenant's database is probably missing. Keep the replicas in use for other
      // tenants.
      if (hasCode(error, 'CONNECTION_FAILED')) for (const replica of failed) this.#down.delete(replica);
      throw error;
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.close()));
  }

  /** No caller waits for this, since a host that is gone takes the whole `connectTimeout` to fail. */
  #tryIfDue(replica: Server, route: Route): void {
    if (this.#down.get(replica)! > Date.now()) return;
    this.#down.set(replica, Infinity);
    detached(() => replica.reach(route)).then(
      () => this.#down.delete(replica),
      () => this.#down.set(replica, Date.now() + RETRY_AFTER_MS),
    );
  }
}
