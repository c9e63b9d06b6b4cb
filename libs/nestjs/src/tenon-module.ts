import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { checkKeys, invalidConfig } from '@tenon/errors';
import { readModuleOptions, type TenonModuleAsyncOptions, type TenonModuleOptions } from './options/module-options';
import { repositoryProviders } from './providers/repositories';
import { RootModule } from './root-module';

@Module({})
export class TenonModule {
  /** Creates the ORM, and makes `Orm`, `Tenancy` and `TenonHealth` injectable in every module. */
  static forRoot(options: TenonModuleOptions): DynamicModule {
    return TenonModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync(options: TenonModuleAsyncOptions): DynamicModule {
    checkKeys(options, ['imports', 'inject', 'useFactory'], 'TenonModule.forRootAsync', 'INVALID_CONFIG');
    const { imports = [], inject = [], useFactory } = options;
    if (typeof useFactory !== 'function') {
      throw invalidConfig('TenonModule.forRootAsync needs useFactory, a function that gives the options.');
    }
    const root = RootModule.with(imports, {
      inject,
      useFactory: async (...injected: unknown[]) => readModuleOptions(await useFactory(...injected)),
    });
    return { module: TenonModule, imports: [root] };
  }

  /** Provides the repository of each model, and each class that extends `Repository`. */
  static forFeature(modelsAndRepositories: readonly Type<object>[]): DynamicModule {
    const providers = repositoryProviders(modelsAndRepositories);
    return { module: TenonModule, providers, exports: providers };
  }
}
