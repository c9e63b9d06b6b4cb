import type { MetadataStrategy, Naming } from '../definition/model-options';

/** The ORM's options that decide how a model is mapped to a table. */
export interface MappingSettings {
  /** Absent in an ORM without tenants. */
  readonly tenantColumn: string | undefined;
  readonly bigint?: 'bigint' | 'string' | undefined;
  readonly naming?: Naming | undefined;
  readonly strategy?: MetadataStrategy | undefined;
}
