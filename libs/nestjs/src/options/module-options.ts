import type { IncomingMessage } from 'node:http';
import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import { didYouMean, invalidConfig, kindOf, quoted } from '@tenon/errors';
import type { OrmOptions } from '@tenon/orm';
import type { TenantResolver } from './resolvers';

export interface TenonModuleOptions extends OrmOptions {
  /** Names the tenant of a request. Leave it out for one database, or when a guard sets the tenant. */
  resolveTenant?(this: void, request: IncomingMessage): ReturnType<TenantResolver>;
  /** `false` leaves Tenon's errors to your own filters. */
  exceptionFilter?: boolean;
  /** Milliseconds for which shutdown waits for handlers and jobs that are still running. 10,000 by default. */
  shutdownTimeout?: number;
}

export interface TenonModuleAsyncOptions {
  imports?: ModuleMetadata['imports'];
  inject?: FactoryProvider['inject'];
  useFactory: FactoryProvider<TenonModuleOptions>['useFactory'];
}

export const SETTINGS = Symbol('TenonModuleOptions');

export interface ModuleSettings {
  readonly orm: OrmOptions;
  readonly resolveTenant: TenantResolver | undefined;
  readonly exceptionFilter: boolean;
  readonly shutdownTimeout: number;
}

const LONGEST_TIMER = 2 ** 31 - 1;

export const isDelay = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= LONGEST_TIMER;

/** Checks the module's own options. `createOrm` checks the rest. */
export function readModuleOptions(options: TenonModuleOptions): ModuleSettings {
  if (typeof options !== 'object' || options === null) {
    throw invalidConfig(`The options of TenonModule must be an object, not ${kindOf(options)}.`);
  }
  const { resolveTenant, exceptionFilter = true, shutdownTimeout = 10_000, ...orm } = options;
  for (const key of Object.keys(orm)) {
    const hint = didYouMean(key, ['resolveTenant', 'exceptionFilter', 'shutdownTimeout']);
    if (hint) throw invalidConfig(`TenonModule has no option ${quoted(key)}.${hint}`);
  }
  if (resolveTenant !== undefined && typeof resolveTenant !== 'function') {
    throw invalidConfig(`resolveTenant is a function, such as fromHeader('x-tenant'), not ${kindOf(resolveTenant)}.`);
  }
  if (resolveTenant && !orm.tenants) {
    throw invalidConfig('TenonModule was given resolveTenant and no tenants. For one database, leave it out.');
  }
  if (typeof exceptionFilter !== 'boolean') throw invalidConfig('exceptionFilter is true or false.');
  if (!isDelay(shutdownTimeout)) throw invalidConfig('shutdownTimeout is a number of milliseconds.');
  return { orm, resolveTenant, exceptionFilter, shutdownTimeout };
}
