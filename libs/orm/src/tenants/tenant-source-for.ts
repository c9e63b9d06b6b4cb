import { flag, type Server } from '@tenon/db-adapter';
import { checkKeys, invalidConfig } from '@tenon/errors';
import {
  ListSource,
  LookupSource,
  type Placement,
  readPlacement,
  refuseEnginePlace,
  Registry,
  type TenantInfo,
  type TenantSource,
} from '@tenon/tenancy';
import type { OrmOptions } from '../options/orm-options';

export function tenantSourceFor(
  tenants: NonNullable<OrmOptions['tenants']>,
  servers: ReadonlyMap<string, Server>,
): TenantSource {
  const read = (placement: Placement): TenantInfo => {
    // An INI file says "true", and a MySQL table 1.
    const shared = flag.safeParse(placement?.shared).data;
    return readPlacement(shared === undefined ? placement : { ...placement, shared }, servers);
  };
  // Tenants from a registry skip this check, so that one with a bad placement can still be listed and removed.
  const readGiven = (placement: Placement): TenantInfo => {
    const info = read(placement);
    refuseEnginePlace(info, servers.get(info.server)!);
    return info;
  };
  if (Array.isArray(tenants)) return new ListSource((tenants as Placement[]).map(readGiven));
  if (typeof tenants === 'function') return new LookupSource({ get: tenants }, readGiven);
  if ('get' in tenants && typeof tenants.get === 'function') return new LookupSource(tenants, readGiven);
  if ('registry' in tenants) {
    checkKeys(tenants, ['registry'], 'tenants', 'INVALID_CONFIG');
    return new Registry(tenants.registry, servers, read);
  }
  throw invalidConfig(
    'tenants is a list of placements, { registry: URL }, a function from an id to a placement, or { get, list }.',
  );
}
