import type { Server } from '@tenon/db-adapter';
import { invalidConfig, quoted } from '@tenon/errors';
import { placeOf } from './place';
import type { Placement } from './placement';

/**
 * Says why a placement leads into the engine's own database or schema, if it does. The maintenance database is not
 * counted, since applications do keep their tables there.
 */
export function engineClaimOn(placement: Placement, server: Server): string | undefined {
  const { provisioning } = server.dialect;
  if (!provisioning) return undefined;
  const { systemDatabases, systemSchemas, maintenanceDatabase } = provisioning;
  const { database, schema } = placeOf(placement, server);
  if (database !== maintenanceDatabase && systemDatabases.includes(database.toLowerCase()))
    return `the database ${quoted(database)} belongs to the engine`;
  return systemSchemas?.test(schema) ? `the schema ${quoted(schema)} belongs to the engine` : undefined;
}

export function refuseEnginePlace(placement: Placement, server: Server): void {
  const claim = engineClaimOn(placement, server);
  if (claim) throw cannotLiveThere(placement, claim);
}

/** A tenant that is being added may not have the maintenance database all to itself either. */
export function refuseEnginePlaceForNew(placement: Placement, server: Server): void {
  refuseEnginePlace(placement, server);
  const { database, schema, shared } = placement;
  if (database !== undefined && database === server.dialect.provisioning?.maintenanceDatabase && !schema && !shared)
    throw cannotLiveThere(placement, `the database ${quoted(database)} belongs to the engine`);
}

const cannotLiveThere = ({ id }: Placement, claim: string): Error =>
  invalidConfig(`Tenant ${quoted(id)} cannot be placed there: ${claim}. Give it a database or a schema of its own.`);
