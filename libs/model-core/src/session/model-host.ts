import type { SchemaSnapshot } from '@tenon/dialect';
import type { Definition, MappingSettings } from '@tenon/model-mapping';
import type { Scope, Scopes, Tenant } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import type { ResultCacheOptions } from '../result-cache/result-cache';
import type { HookOptions } from './hooks';

export interface ModelSettings extends MappingSettings {
  readonly accessors: boolean;
  readonly strict: boolean;
  readonly hooks?: HookOptions | undefined;
  readonly resultCache?: ResultCacheOptions | undefined;
}

/** Gives the scope in whose database a model's rows are, for a call made in `current`. Equal calls give the same scope. */
export type RouteModel = (definition: Definition, current: Scope) => Scope;

/** What the models need from the ORM around them. */
export interface ModelHost {
  readonly scopes: Scopes;
  readonly transactions: TransactionManager;
  readonly schemas: {
    of(tenant: Tenant): SchemaSnapshot | Promise<SchemaSnapshot>;
    /** Whether there is a newer schema than the one that a statement failed with. */
    recheck(tenant: Tenant, used: SchemaSnapshot): Promise<boolean>;
  };
  /** Throws unless the scope may send SQL that cannot be confined to its tenant. */
  readonly allowRawSql: (scope: Scope) => void;
  /** Without this, every model is in the current tenant's database. */
  readonly routeModel?: RouteModel | undefined;
  readonly settings: ModelSettings;
}
