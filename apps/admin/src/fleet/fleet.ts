import { Inject, Injectable } from '@nestjs/common';
import type { CacheEntry } from '@tenon/metadata-cache';
import type { TenantFinder, TenantSchemas } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';
import type { TenantStatus, TenantSummary } from '../api/contract';
import { byId } from '../api/paging';
import type { AdminSettings } from '../settings/admin-options';
import { KERNEL, SETTINGS } from '../settings/injection-tokens';

interface FleetHost extends TenantFinder {
  readonly schemas: Pick<TenantSchemas, 'cache'>;
}

/** What the admin calls the one database of an ORM without tenants. */
export const LONE_TENANT = 'default';

/** The list of a fleet this large is reused for a moment, so that typing a search does not read it for every key. */
const LARGE = 500;
const REUSED_MS = 3000;

export interface FleetTenant extends Omit<TenantSummary, 'migration'> {
  readonly tenant: Tenant;
}

/** The tenants, each with what the cache has of it. It opens no connection to any of them. */
@Injectable()
export class Fleet {
  #reused: { members: FleetTenant[]; until: number } | undefined;
  #changes = 0;

  constructor(
    @Inject(KERNEL) private readonly host: FleetHost,
    @Inject(SETTINGS) private readonly settings: AdminSettings,
  ) {}

  /** In the order of their ids. */
  async all(): Promise<readonly FleetTenant[]> {
    if (this.#reused && this.#reused.until > Date.now()) return this.#reused.members;
    const changes = this.#changes;
    const members = (await this.#describe(await this.host.tenants())).sort(byId);
    if (members.length >= LARGE && changes === this.#changes) this.#reused = { members, until: Date.now() + REUSED_MS };
    return members;
  }

  /** Throws UNKNOWN_TENANT if there is none. */
  async get(id: string): Promise<FleetTenant> {
    const isLone = !this.host.directory && id === LONE_TENANT;
    return (await this.#describe(await this.host.tenants(isLone ? undefined : id)))[0]!;
  }

  /** Call it after changing a tenant or the cache. */
  changed(): void {
    this.#changes++;
    this.#reused = undefined;
  }

  async #describe(tenants: readonly Tenant[]): Promise<FleetTenant[]> {
    const entries = await this.host.schemas.cache.entries(tenants.map(({ location }) => location));
    return tenants.map((tenant, at) => this.#member(tenant, entries[at]));
  }

  #member(tenant: Tenant, cached: CacheEntry | undefined): FleetTenant {
    const { id = LONE_TENANT, info, shared } = tenant;
    const { name, dialect, settings } = tenant.route.server;
    return {
      tenant,
      id,
      status: info?.status ?? 'active',
      server: name,
      engine: dialect.engine,
      placement: shared ? 'shared' : info?.schema === undefined ? 'database' : 'schema',
      database: info?.database ?? settings.dbname ?? null,
      schema: info?.schema ?? settings.schema ?? null,
      fingerprint: cached?.fingerprint ?? null,
      cachedAt: cached?.storedAt.toISOString() ?? null,
      note: this.settings.notes.tenants.get(id) ?? null,
    };
  }
}

/** The largest group first. */
export function groupByFingerprint(
  members: readonly FleetTenant[],
): [fingerprint: string | null, members: FleetTenant[]][] {
  const groups = new Map<string | null, FleetTenant[]>();
  for (const member of members)
    if (!groups.get(member.fingerprint)?.push(member)) groups.set(member.fingerprint, [member]);
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** One that is being set up has neither a schema nor a history to read. */
export const isSetUp = ({ status }: FleetTenant): boolean => status !== 'provisioning';

export function countByStatus(members: readonly FleetTenant[]): Record<TenantStatus, number> {
  const counts = { active: 0, suspended: 0, provisioning: 0 };
  for (const { status } of members) counts[status]++;
  return counts;
}
