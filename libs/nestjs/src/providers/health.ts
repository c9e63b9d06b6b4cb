import { access } from 'node:fs/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { Server } from '@tenon/db-adapter';
import { checkKeys, invalidQuery } from '@tenon/errors';
import { type DatabaseProvider, kernelOf, Orm, type TenantFinder } from '@tenon/orm';
import type { RedisLink } from '@tenon/redis';
import { Tenant } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import { isDelay } from '../options/module-options';
import { waitAtMost } from '../scope/wait-at-most';

interface HealthHost extends TenantFinder, DatabaseProvider {
  readonly servers: ReadonlyMap<string, Server>;
  readonly redis: RedisLink | undefined;
  readonly transactions: Pick<TransactionManager, 'outside'>;
}

export interface HealthOptions {
  /** Milliseconds after which a server counts as down. 1,000 by default. */
  timeout?: number;
  /** Checks this tenant's database, with its login, in place of every server. */
  tenant?: string;
}

type Status = 'up' | 'down';

/** It holds no address and no error message, since health routes are often public. */
export interface HealthReport {
  status: Status;
  servers: Record<string, Status>;
  /** Requests do without Redis, so it has no part in `status`. */
  redis?: Status;
}

/** A health indicator, in the shape that @nestjs/terminus takes. */
@Injectable()
export class TenonHealth {
  readonly #host: HealthHost;

  /** @internal */
  constructor(@Inject(Orm) orm: Orm) {
    this.#host = kernelOf(orm);
  }

  /** Asks each server for an answer. One that fails is reported, not thrown. */
  async check<Key extends string = 'database'>(
    key: Key = 'database' as Key,
    options: HealthOptions = {},
  ): Promise<Record<Key, HealthReport>> {
    if (typeof key !== 'string') throw invalidQuery("check takes the report's key first, and then its options.");
    checkKeys(options, ['timeout', 'tenant'], 'a health check');
    const { timeout = 1000, tenant } = options;
    if (!isDelay(timeout)) throw invalidQuery('timeout is a number of milliseconds.');

    const statusOf = async (probe: Promise<unknown>): Promise<Status> =>
      (await waitAtMost(timeout, probe).catch(() => undefined)) ? 'up' : 'down';
    const probes = await this.#probes(tenant, AbortSignal.timeout(Math.ceil(timeout)));
    const link = this.#host.redis;
    const [redis, ...servers] = await Promise.all([
      link && statusOf(link.run((client) => client.ping())),
      ...probes.map(async ([name, probe]) => [name, await statusOf(probe())] as const),
    ]);
    const status = servers.every(([, found]) => found === 'up') ? 'up' : 'down';
    const report: HealthReport = { status, servers: Object.fromEntries(servers), ...(redis && { redis }) };
    return { [key]: report } as Record<Key, HealthReport>;
  }

  async #probes(id: string | undefined, signal: AbortSignal): Promise<[string, () => Promise<unknown>][]> {
    const host = this.#host;
    const ping = (tenant: Tenant): Promise<unknown> =>
      host.transactions.outside(() => host.databaseOf(tenant).fetchColumn('SELECT 1', undefined, { signal }));
    if (id !== undefined || !host.directory) {
      return (await host.tenants(id)).map((tenant) => [tenant.route.server.name, () => ping(tenant)]);
    }
    // A folder of database files has no database of its own to ask.
    const reach = (server: Server): Promise<unknown> =>
      server.adapter.embedded ? access(server.address).then(() => true) : ping(new Tenant(server.route()));
    return [...host.servers].map(([name, server]) => [name, () => reach(server)]);
  }
}
