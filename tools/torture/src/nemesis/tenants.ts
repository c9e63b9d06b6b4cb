import { setTimeout as sleep } from 'node:timers/promises';
import { persist } from '../cluster/persist';
import { defineFault } from './fault';

export const addTenant = defineFault({
  name: 'add-tenant',
  target: 'fleet',
  excuses: [],
  generate: (random, roster) => ({ tenant: roster.add(random.pick(roster.placements)) }),
  inject: ({ fleet }, { tenant }) => fleet.add(tenant),
});

export const suspendTenant = defineFault({
  name: 'suspend-tenant',
  target: 'fleet',
  excuses: ['TENANT_SUSPENDED'],
  generate: (random, roster) => ({ tenant: random.pick(roster.tenants), duration: random.integer(50, 400) }),
  async inject({ fleet, operator }, { tenant, duration }) {
    if (!fleet.has(tenant)) return false;
    await persist(() => operator.call('suspendTenant', tenant.id));
    await sleep(duration);
    await persist(() => operator.call('resumeTenant', tenant.id));
    return true;
  },
});

/** Removes a tenant and its data while its scopes are open, and gives its database or schema to a new one. */
export const replaceTenant = defineFault({
  name: 'replace-tenant',
  target: 'fleet',
  excuses: [],
  generate(random, roster) {
    const tenant = random.pick(roster.removable);
    roster.remove(tenant);
    return { tenant, successor: roster.add(tenant.placement, tenant.place) };
  },
  async inject({ fleet }, { tenant, successor }) {
    if (!fleet.has(tenant)) return false;
    await fleet.remove(tenant);
    await fleet.add(successor);
    return true;
  },
});
