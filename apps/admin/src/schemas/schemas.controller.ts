import { Get, Inject, type OnModuleDestroy, Param, Query } from '@nestjs/common';
import { quoted } from '@tenon/errors';
import type { TenantSchemas } from '@tenon/orm';
import { listDifferences } from '@tenon/schema-diff';
import { GuardedController } from '../access/controllers';
import type { SchemaComparison, SchemaSnapshot, SchemasPage, SchemaVersion } from '../api/contract';
import { pageByPosition } from '../api/paging';
import { errorText, notFound } from '../api/refusal';
import { checked, PageQuery, type Parsed } from '../api/requests';
import { BackgroundReader } from '../fleet/background-reader';
import { Fleet, groupByFingerprint, isSetUp, type FleetTenant } from '../fleet/fleet';
import { SCHEMAS } from '../settings/injection-tokens';

const NAMED = 100;
/** How long a tenant that could not be read is left alone. */
const RETRY_MS = 10_000;
const WAIT_MS = 8000;
const STILL_READING = 'Its schema is still being read. Ask again.';

@GuardedController('api/schemas')
export class SchemasController implements OnModuleDestroy {
  /** Reads schemas into the cache, and remembers why one could not be. */
  readonly #failures = new BackgroundReader<string | null>(async (tenant) => {
    try {
      await this.schemas.of(tenant);
      return null;
    } catch (error) {
      return errorText(error);
    }
  });

  constructor(
    @Inject(SCHEMAS) private readonly schemas: TenantSchemas,
    @Inject(Fleet) private readonly fleet: Fleet,
  ) {}

  @Get()
  async list(@Query(checked(PageQuery)) query: Parsed<typeof PageQuery>): Promise<SchemasPage> {
    const members = await this.#readFleet();
    const groups = groupByFingerprint(members.filter(({ fingerprint }) => fingerprint !== null));
    const page = pageByPosition(groups, query);
    const items = page.items.map(([, group]) => {
      const [, usual] = groups.find(([, [first]]) => first!.engine === group[0]!.engine)!;
      return this.#version(group, usual);
    });
    const unreadable = members
      .filter(({ fingerprint }) => fingerprint === null)
      .slice(0, NAMED)
      .map(({ id, tenant }) => ({ id, error: this.#failures.get(tenant) ?? STILL_READING }));
    return { ...page, items: await Promise.all(items), unreadable };
  }

  @Get(':fingerprint')
  async get(@Param('fingerprint') fingerprint: string): Promise<SchemaSnapshot> {
    const snapshot = await this.schemas.cache.snapshotOf(fingerprint);
    if (snapshot) return snapshot;
    throw notFound(
      `No schema with the fingerprint ${quoted(fingerprint)} is cached. Choose one from the list of schemas.`,
    );
  }

  @Get(':fingerprint/diff/:other')
  async compare(@Param('fingerprint') fingerprint: string, @Param('other') other: string): Promise<SchemaComparison> {
    const [from, to] = await Promise.all([this.get(fingerprint), this.get(other)]);
    return { from, to, differences: listDifferences(from, to) };
  }

  onModuleDestroy(): void {
    this.#failures.stop();
  }

  /** The tenants, once the schemas that the cache lacks have been read into it. */
  async #readFleet(): Promise<FleetTenant[]> {
    const members = (await this.fleet.all()).filter(isSetUp);
    const uncached = members.filter(({ fingerprint }) => fingerprint === null).map(({ tenant }) => tenant);
    if (uncached.length === 0) return members;
    for (const tenant of uncached) if (this.#failures.get(tenant) === null) this.#failures.forget(tenant);
    await this.#failures.refresh(uncached, RETRY_MS, WAIT_MS);
    this.fleet.changed();
    return (await this.fleet.all()).filter(isSetUp);
  }

  async #version(group: readonly FleetTenant[], usual: readonly FleetTenant[]): Promise<SchemaVersion> {
    const [snapshot, baseline] = await Promise.all([this.#snapshotOf(group[0]!), this.#snapshotOf(usual[0]!)]);
    return {
      fingerprint: snapshot.fingerprint,
      engine: snapshot.engine,
      tableCount: snapshot.tables.length,
      tenantCount: group.length,
      tenants: group.slice(0, NAMED).map(({ id }) => id),
      baseline: group === usual ? null : baseline.fingerprint,
      differences: group === usual ? [] : listDifferences(baseline, snapshot),
      note: group.find(({ note }) => note !== null)?.note ?? null,
    };
  }

  // A store may have dropped a snapshot and kept the entries that name it.
  async #snapshotOf({ fingerprint, tenant }: FleetTenant): Promise<SchemaSnapshot> {
    return (await this.schemas.cache.snapshotOf(fingerprint!)) ?? this.schemas.of(tenant);
  }
}
