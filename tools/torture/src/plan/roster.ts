import type { PlacementKind, Tenant } from './plan';

/** The tenants that exist at the point that the generator has reached in a plan. */
export class Roster {
  tenants: readonly Tenant[] = [];
  #added = 0;

  constructor(readonly placements: readonly PlacementKind[]) {}

  /** The first tenant of each placement stays to the end, so that there is always data to check. */
  get removable(): Tenant[] {
    return this.tenants.filter(
      (tenant) => tenant !== this.tenants.find(({ placement }) => placement === tenant.placement),
    );
  }

  add(placement: PlacementKind, place?: string): Tenant {
    const id = `${placement}${++this.#added}`;
    // Tenants with tables of their own have the same keys, so a statement that goes astray finds a row to damage.
    const keyOffset = sharesTables(placement) ? this.#added * 100 : 0;
    const tenant = { id, placement, place: place ?? id, keyOffset };
    this.tenants = [...this.tenants, tenant];
    return tenant;
  }

  remove(tenant: Tenant): void {
    this.tenants = this.tenants.filter((other) => other !== tenant);
  }
}

export const sharesTables = (placement: PlacementKind): boolean => placement === 'shared' || placement === 'secured';
