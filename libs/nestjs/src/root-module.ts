import {
  type DynamicModule,
  type FactoryProvider,
  Inject,
  Logger,
  Module,
  type NestModule,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, HttpAdapterHost } from '@nestjs/core';
import { createOrm, Orm } from '@tenon/orm';
import { TenonExceptionFilter } from './errors/exception-filter';
import { type ModuleSettings, SETTINGS } from './options/module-options';
import { TenonHealth } from './providers/health';
import { RequestScopes } from './scope/request-scopes';
import { Tenancy } from './scope/tenancy';
import { WorkRunner } from './scope/work-runner';

/**
 * The application's singletons. Being global, this module starts before the application's modules and stops after them.
 */
@Module({})
export class RootModule implements NestModule, OnApplicationShutdown {
  static with(
    imports: DynamicModule['imports'],
    settings: Omit<FactoryProvider<ModuleSettings>, 'provide'>,
  ): DynamicModule {
    return {
      module: RootModule,
      global: true,
      imports,
      providers: [
        { provide: SETTINGS, ...settings },
        { provide: Orm, inject: [SETTINGS], useFactory: ({ orm }: ModuleSettings) => createOrm(orm) },
        WorkRunner,
        RequestScopes,
        Tenancy,
        TenonHealth,
        { provide: APP_INTERCEPTOR, useExisting: RequestScopes },
        {
          provide: APP_FILTER,
          inject: [SETTINGS, HttpAdapterHost],
          useFactory: ({ exceptionFilter }: ModuleSettings, http: HttpAdapterHost) =>
            exceptionFilter ? new TenonExceptionFilter(http) : undefined,
        },
      ],
      exports: [Orm, Tenancy, TenonHealth],
    };
  }

  constructor(
    @Inject(SETTINGS) private readonly settings: ModuleSettings,
    @Inject(Orm) private readonly orm: Orm,
    @Inject(WorkRunner) private readonly runner: WorkRunner,
    @Inject(RequestScopes) private readonly requests: RequestScopes,
    @Inject(HttpAdapterHost) private readonly http: HttpAdapterHost,
  ) {}

  // Mounted on the adapter, it runs before every module's middleware, whatever the global prefix and versioning.
  configure(): void {
    this.http.httpAdapter.use(this.requests.middleware);
  }

  // The server has closed by now. What still runs is a job, or a handler whose client has gone.
  async onApplicationShutdown(): Promise<void> {
    const { shutdownTimeout } = this.settings;
    const left = await this.runner.drain(shutdownTimeout);
    if (left.length > 0) {
      const names = [...new Set(left.map(({ name }) => name))].join(', ');
      new Logger('Tenon').warn(`Still running after ${shutdownTimeout} ms, and losing its database: ${names}.`);
    }
    await this.orm.close();
  }
}
