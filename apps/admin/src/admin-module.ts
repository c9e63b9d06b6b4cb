import { type DynamicModule, Module, type ModuleMetadata } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { openJobRunner } from '@tenon/jobs';
import { type Kernel, kernelOf, Orm } from '@tenon/orm';
import { MemoryProfileStore, type ProfileStore, RedisProfileStore } from '@tenon/profiler';
import { Gate } from './access/gate';
import { Fleet } from './fleet/fleet';
import { JobsController } from './jobs/jobs.controller';
import { MigrationRuns } from './migrations/migration-runs';
import { MigrationStatuses } from './migrations/migration-statuses';
import { MigrationsController } from './migrations/migrations.controller';
import { MetricsController } from './overview/metrics.controller';
import { OverviewController } from './overview/overview.controller';
import { SessionController } from './overview/session.controller';
import { PagesController } from './pages/pages.controller';
import { ProfilesController } from './profiles/profiles.controller';
import { Reports } from './profiles/reports';
import { StatementsController } from './profiles/statements.controller';
import { SchemasController } from './schemas/schemas.controller';
import { readAdminOptions, type TenonAdminOptions } from './settings/admin-options';
import { JOBS, KERNEL, PROFILES, RECORDER, SCHEMAS, SETTINGS } from './settings/injection-tokens';
import { TenantsController } from './tenants/tenants.controller';

const profileStoreOf = ({ redis, recorder }: Kernel): ProfileStore =>
  redis ? new RedisProfileStore(redis) : (recorder?.store ?? new MemoryProfileStore());

/** Mounts the admin in an application that has `TenonModule.forRoot`. */
@Module({})
export class TenonAdminModule {
  /** `imports` are the modules that provide what the guard injects. */
  static register(options: TenonAdminOptions & Pick<ModuleMetadata, 'imports'>): DynamicModule {
    const { imports = [], ...own } = options ?? {};
    const settings = readAdminOptions(own);
    return {
      module: TenonAdminModule,
      imports: [...imports, RouterModule.register([{ path: settings.path, module: TenonAdminModule }])],
      // The pages take any address that the others have left.
      controllers: [
        SessionController,
        OverviewController,
        MetricsController,
        TenantsController,
        SchemasController,
        ProfilesController,
        StatementsController,
        JobsController,
        MigrationsController,
        PagesController,
      ],
      providers: [
        { provide: SETTINGS, useValue: settings },
        { provide: KERNEL, inject: [Orm], useFactory: kernelOf },
        { provide: SCHEMAS, inject: [KERNEL], useFactory: ({ schemas }: Kernel) => schemas },
        { provide: RECORDER, inject: [KERNEL], useFactory: ({ recorder }: Kernel) => recorder ?? null },
        { provide: JOBS, inject: [KERNEL], useFactory: (kernel: Kernel) => openJobRunner(kernel) },
        { provide: PROFILES, inject: [KERNEL], useFactory: profileStoreOf },
        ...(settings.guard ? [settings.guard] : []),
        Gate,
        Fleet,
        Reports,
        MigrationStatuses,
        MigrationRuns,
      ],
    };
  }
}
