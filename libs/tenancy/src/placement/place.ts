import { resolve } from 'node:path';
import type { Server } from '@tenon/db-adapter';
import type { Placement } from './placement';

/** Where a placement leads once the server's defaults are filled in. */
export interface Place {
  /** Empty for a file, whose path says it all. */
  readonly address: string;
  readonly database: string;
  /** Empty on an engine that has none. */
  readonly schema: string;
}

export function placeOf({ database, schema }: Omit<Placement, 'id'>, server: Server): Place {
  const { address, adapter, dialect, settings } = server;
  if (adapter.embedded) return { address: '', database: resolve(address, database ?? ''), schema: '' };
  const hasSchemas = dialect.capabilities.namespaces === 'schema';
  return {
    address: address.replace(/^(?:localhost|\[?::1\]?):/, '127.0.0.1:'),
    database: database ?? (hasSchemas ? undefined : settings.schema) ?? settings.dbname ?? settings.username ?? '',
    schema: hasSchemas ? (schema ?? settings.schema ?? dialect.provisioning?.defaultSchema ?? '') : '',
  };
}
