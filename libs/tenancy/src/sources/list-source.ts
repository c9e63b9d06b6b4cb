import { invalidConfig, quoted } from '@tenon/errors';
import { foldName, type TenantInfo } from '../placement/placement';
import type { TenantSource } from './tenant-source';

/** The tenants that the configuration lists. */
export class ListSource implements TenantSource {
  readonly lifetime = Infinity;
  readonly #byFoldedId = new Map<string, TenantInfo>();

  constructor(tenants: readonly TenantInfo[]) {
    for (const tenant of tenants) {
      const other = this.#byFoldedId.get(foldName(tenant.id));
      if (other) throw sameId(tenant.id, other.id);
      this.#byFoldedId.set(foldName(tenant.id), tenant);
    }
  }

  async get(id: string): Promise<TenantInfo | undefined> {
    const tenant = this.#byFoldedId.get(foldName(id));
    return tenant?.id === id ? tenant : undefined;
  }

  async list(): Promise<TenantInfo[]> {
    return [...this.#byFoldedId.values()];
  }
}

export function sameId(id: string, other: string): Error {
  if (id === other) return invalidConfig(`There is already a tenant ${quoted(id)}.`);
  return invalidConfig(
    `A database or a file system would take the tenant ids ${quoted(id)} and ${quoted(other)} for one. Choose another.`,
  );
}
