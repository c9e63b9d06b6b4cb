import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import type { Route, Server } from '@tenon/db-adapter';
import type { TenantInfo } from './placement/placement';

/** A tenant that can be served. An ORM without tenants serves one that has no id. */
export class Tenant {
  /** Identifies its database schema, in every process alike. Tenants in shared tables have the same location. */
  readonly location: string;

  /** @param generation Tells it from an earlier tenant with the same id and place, where its source can. */
  constructor(
    readonly route: Route,
    readonly info?: TenantInfo,
    readonly generation?: string,
  ) {
    this.location = locationOf(route);
  }

  get id(): string | undefined {
    return this.route.tenant;
  }

  get shared(): boolean {
    return this.info?.shared === true;
  }

  /** Whether two answers for one id stand for the same data. The status may differ. */
  isSameAs(other: Tenant): boolean {
    return this.generation === other.generation && this.location === other.location && this.shared === other.shared;
  }
}

const inMemory = new WeakMap<Server, string>();

function locationOf({ server, database, namespace }: Route): string {
  const { dialect, settings, address } = server;
  if (server.keepsDataInMemory) return inMemory.get(server) ?? inMemory.set(server, randomUUID()).get(server)!;
  if (server.adapter.embedded) return resolve(address, database ?? '');
  const names =
    dialect.capabilities.namespaces === 'database'
      ? [namespace]
      : [database ?? settings.dbname ?? settings.username, namespace];
  return JSON.stringify([address, ...names]);
}
