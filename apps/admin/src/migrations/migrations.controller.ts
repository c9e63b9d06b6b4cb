import { Body, Get, HttpCode, Inject, Post, Query } from '@nestjs/common';
import { GuardedController } from '../access/controllers';
import type { CountedPage, MigrationRun, Migrations, MigrationState, TenantMigration } from '../api/contract';
import { matches, pageByPosition } from '../api/paging';
import { checked, MigrationTenantsQuery, NewMigrationRun, type Parsed } from '../api/requests';
import { Fleet, isSetUp } from '../fleet/fleet';
import { MigrationRuns } from './migration-runs';
import { MigrationStatuses } from './migration-statuses';

const WORST_FIRST: readonly MigrationState[] = ['unfinished', 'unreadable', 'edited', 'pending', 'current'];

const rankOf = ({ state, outcome }: TenantMigration): number =>
  outcome?.status === 'failed' && state !== 'current' ? -1 : WORST_FIRST.indexOf(state);

@GuardedController('api/migrations')
export class MigrationsController {
  constructor(
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(MigrationStatuses) private readonly statuses: MigrationStatuses,
    @Inject(MigrationRuns) private readonly runs: MigrationRuns,
  ) {}

  @Get()
  async summary(): Promise<Migrations> {
    // Taken first, so that a run which is said to have finished is in the statuses too.
    const run = this.runs.latest;
    const members = (await this.fleet.all()).filter(isSetUp);
    const set = await this.statuses.read(members);
    const byState = { current: 0, pending: 0, unfinished: 0, edited: 0, unreadable: 0 };
    const applied = new Map<string, number>();
    let unread = 0;
    for (const member of set ? members : []) {
      const migration = this.statuses.of(member);
      if (migration) byState[migration.state]++;
      else unread++;
      for (const name of this.statuses.appliedTo(member)) applied.set(name, (applied.get(name) ?? 0) + 1);
    }
    const migrations = set?.all.map(({ name }) => ({ name, applied: applied.get(name) ?? 0 })) ?? [];
    return { enabled: set !== undefined, migrations, byState, unread, run };
  }

  @Get('tenants')
  async tenants(
    @Query(checked(MigrationTenantsQuery)) query: Parsed<typeof MigrationTenantsQuery>,
  ): Promise<CountedPage<TenantMigration>> {
    const members = (await this.fleet.all()).filter(({ id }) => matches(query.search, id));
    await this.statuses.read(members);
    const found = members
      .flatMap((member) => {
        const migration = this.statuses.of(member);
        return migration ? { ...migration, outcome: this.runs.outcomeOf(member) } : [];
      })
      .filter(
        ({ state, outcome }) =>
          (query.state ?? state) === state && (query.outcome ?? outcome?.status) === outcome?.status,
      );
    return pageByPosition(
      found.sort((a, b) => rankOf(a) - rankOf(b)),
      query,
    );
  }

  @Post('runs')
  @HttpCode(202)
  run(@Body(checked(NewMigrationRun)) options: Parsed<typeof NewMigrationRun>): Promise<MigrationRun> {
    return this.runs.start(options);
  }
}
