import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Place } from '../placement/place';
import { foldName, type TenantInfo, type TenantStatus } from '../placement/placement';

export interface TenantRow {
  readonly placement: string;
  readonly status: TenantStatus;
}

/** The same for names that look alike. */
export const keyOf = (name: string): string => createHash('sha256').update(foldName(name)).digest('hex');

/** A server's address and its folder may change, so neither is part of what is stored. */
export const placeKeys = ({ address, database, schema }: Place): { database_key: string; schema_key: string } => ({
  database_key: keyOf(address === '' ? basename(database) : database),
  schema_key: keyOf(schema),
});

export function rowOf({ status, ...placement }: TenantInfo, place: Place): TenantRow & Record<string, string> {
  const { id, server, database = '', shared } = placement;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return {
    id_key: keyOf(id),
    // ASCII survives any character set that the control database may have.
    placement: JSON.stringify(placement).replace(/[^ -~]/g, escape),
    status,
    ...placeKeys(place),
    seat_key: keyOf(shared ? id : `${server}\0${place.address === '' ? database : ''}`),
  };
}

export const tenantOf = ({ placement, status }: TenantRow): TenantInfo => ({
  ...(JSON.parse(placement) as TenantInfo),
  status,
});
