import { Body, Get, HttpCode, Inject, Param, Post, Query } from '@nestjs/common';
import { Orm, type TenantSchemas } from '@tenon/orm';
import { GuardedController } from '../access/controllers';
import type { CountedPage, SchemaSnapshot, TenantDetail, TenantSummary } from '../api/contract';
import { matches, pageById } from '../api/paging';
import { checked, Empty, NewTenant, type Parsed, TenantsQuery } from '../api/requests';
import { Fleet, type FleetTenant } from '../fleet/fleet';
import { MigrationRuns } from '../migrations/migration-runs';
import { MigrationStatuses } from '../migrations/migration-statuses';
import { SCHEMAS } from '../settings/injection-tokens';

@GuardedController('api/tenants')
export class TenantsController {
  constructor(
    @Inject(Orm) private readonly orm: Orm,
    @Inject(SCHEMAS) private readonly schemas: TenantSchemas,
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(MigrationStatuses) private readonly statuses: MigrationStatuses,
    @Inject(MigrationRuns) private readonly runs: MigrationRuns,
  ) {}

  @Get()
  async list(@Query(checked(TenantsQuery)) query: Parsed<typeof TenantsQuery>): Promise<CountedPage<TenantSummary>> {
    const found = (await this.fleet.all()).filter(
      (member) =>
        (['status', 'server', 'placement'] as const).every(
          (key) => query[key] === undefined || query[key] === member[key],
        ) &&
        (query.fingerprint === undefined || query.fingerprint === (member.fingerprint ?? 'none')) &&
        matches(query.search, member.id, member.database, member.schema),
    );
    const page = pageById(found, query, 'ascending');
    await this.statuses.readBriefly(page.items);
    return { ...page, items: page.items.map((member) => this.#summary(member)) };
  }

  @Post()
  async add(@Body(checked(NewTenant)) placement: Parsed<typeof NewTenant>): Promise<TenantDetail> {
    await this.orm.tenants.add(placement);
    return this.#afterChange(placement.id);
  }

  @Get(':id')
  async get(@Param('id') id: string): Promise<TenantDetail> {
    const member = await this.fleet.get(id);
    await this.statuses.readBriefly([member]);
    const migration = this.statuses.of(member);
    return {
      ...this.#summary(member),
      migrations: migration ? { ...migration, outcome: this.runs.outcomeOf(member) } : null,
    };
  }

  @Get(':id/schema')
  async schema(@Param('id') id: string): Promise<SchemaSnapshot> {
    return this.schemas.of((await this.fleet.get(id)).tenant);
  }

  @Post(':id/warm')
  @HttpCode(200)
  async warm(@Param('id') id: string, @Body(checked(Empty)) _body: unknown): Promise<TenantDetail> {
    await this.orm.metadata.warm((await this.fleet.get(id)).tenant.id);
    return this.#afterChange(id);
  }

  @Post(':id/invalidate')
  @HttpCode(200)
  async invalidate(@Param('id') id: string, @Body(checked(Empty)) _body: unknown): Promise<TenantDetail> {
    await this.orm.metadata.invalidate((await this.fleet.get(id)).tenant.id);
    return this.#afterChange(id);
  }

  @Post(':id/suspend')
  @HttpCode(200)
  async suspend(@Param('id') id: string, @Body(checked(Empty)) _body: unknown): Promise<TenantDetail> {
    await this.orm.tenants.suspend(id);
    return this.#afterChange(id);
  }

  @Post(':id/resume')
  @HttpCode(200)
  async resume(@Param('id') id: string, @Body(checked(Empty)) _body: unknown): Promise<TenantDetail> {
    await this.orm.tenants.resume(id);
    return this.#afterChange(id);
  }

  #afterChange(id: string): Promise<TenantDetail> {
    this.fleet.changed();
    return this.get(id);
  }

  #summary(member: FleetTenant): TenantSummary {
    const { tenant: _tenant, ...summary } = member;
    return { ...summary, migration: this.statuses.of(member)?.state ?? null };
  }
}
