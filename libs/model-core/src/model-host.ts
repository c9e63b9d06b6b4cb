import type { SchemaSnapshot } from '@tenon/dialect';
import type { RedisLink } from '@tenon/metadata-cache';
import type { Scope, Scopes, Tenant } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import type { MetadataStrategy, Naming } from './definition/model-options';
import type { HookOptions } from './hooks';
import type { ResultCacheOptions } from './result-cache/result-cache';

export interface ModelSettings {
  /** Absent in an ORM without tenants. */
  readonly tenantColumn: string | undefined;
  readonly bigint?: 'bigint' | 'string' | undefined;
  readonly accessors: boolean;
  readonly strict: boolean;
  readonly hooks?: HookOptions | undefined;
  readonly naming?: Naming | undefined;
  readonly strategy?: MetadataStrategy | undefined;
  readonly resultCache?: ResultCacheOptions | undefined;
}

/** What the models need from the ORM around them. */
export interface ModelHost {
  readonly scopes: Scopes;
  readonly transactions: TransactionManager;
  readonly redis: RedisLink | undefined;
  readonly schemas: {
    of(tenant: Tenant): SchemaSnapshot | Promise<SchemaSnapshot>;
    /** Whether there is a newer schema than the one that a statement failed with. */
    recheck(tenant: Tenant, used: SchemaSnapshot): Promise<boolean>;
  };
  /** Throws unless the scope may send SQL that cannot be confined to its tenant. */
  readonly allowRawSql: (scope: Scope) => void;
  readonly options: ModelSettings;
}
