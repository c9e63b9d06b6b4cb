import { isAbsolute } from 'node:path';
import type { Server } from '@tenon/db-adapter';
import { checkKeys, didYouMean, invalidConfig, kindOf, quoted } from '@tenon/errors';

/** Where a tenant's data lives. It never holds a password. */
export interface Placement {
  readonly id: string;
  /** One of the ORM's `servers`. It can be left out where there is only one. */
  readonly server?: string;
  /** A database of that server, or a file in its folder. */
  readonly database?: string;
  readonly schema?: string;
  /** Its rows share tables with other tenants', and `tenantColumn` tells them apart. */
  readonly shared?: boolean;
}

/** Only an `active` tenant takes requests. */
export type TenantStatus = 'active' | 'suspended' | 'provisioning';

export interface TenantInfo extends Placement {
  readonly server: string;
  readonly status: TenantStatus;
}

export const LONGEST_ID = 190;
const STATUSES: readonly unknown[] = ['active', 'suspended', 'provisioning'];
// Engines drop or ignore NULs, spaces at the ends and broken surrogates, which would make two ids one.
const UNSAFE_IN_ID = /[\p{Cc}\p{Cs}]|^\s|\s$/u;

export const isTenantId = (id: unknown): id is string =>
  typeof id === 'string' && id !== '' && id.length <= LONGEST_ID && !UNSAFE_IN_ID.test(id);

/** The same for two names that a collation or a file system would take for one. */
export const foldName = (name: string): string =>
  name
    .normalize('NFKD')
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .toUpperCase()
    .toLowerCase();

export function readPlacement(
  given: Placement & { status?: TenantStatus },
  servers: ReadonlyMap<string, Server>,
): TenantInfo {
  checkKeys(given, ['id', 'server', 'database', 'schema', 'shared', 'status'], 'a tenant', 'INVALID_CONFIG');
  const { id, status = 'active' } = given;
  if (!isTenantId(id)) {
    const found = typeof id === 'string' ? quoted(id) : kindOf(id);
    throw invalidConfig(
      `A tenant's id is text of 1 to ${LONGEST_ID} characters, with no control character and no space at either end; ${found} is not.`,
    );
  }
  const refuse = (problem: string): Error => invalidConfig(`Tenant ${quoted(id)} ${problem}`);
  const names = [...servers.keys()];
  const name = given.server ?? (names.length === 1 ? names[0] : undefined);
  const server = name === undefined ? undefined : servers.get(name);
  if (name === undefined || !server) {
    const hint = didYouMean(String(name), names) || ` The servers are ${names.join(', ')}.`;
    throw refuse(
      name === undefined
        ? `names no server.${hint}`
        : `is placed on ${quoted(String(name))}, which is not among the servers.${hint}`,
    );
  }

  // A row from the user's own table has nulls where an object would have nothing.
  const [database, schema, shared] = [given.database ?? undefined, given.schema ?? undefined, given.shared ?? false];
  for (const [what, value] of Object.entries({ database, schema })) {
    if (value !== undefined && !isTenantId(value))
      throw refuse(`needs a name for its ${what}, without control characters.`);
    // PostgreSQL would cut a longer one short without a word, and so perhaps reach another tenant's.
    if (value !== undefined && !server.adapter.embedded && Buffer.byteLength(value) > 63)
      throw refuse(`has a ${what} name of more than 63 bytes.`);
  }
  if (typeof shared !== 'boolean') throw refuse('must have true or false for shared.');
  if (!STATUSES.includes(status)) throw refuse(`must have one of these as its status: ${STATUSES.join(', ')}.`);
  if (schema !== undefined && server.dialect.capabilities.namespaces !== 'schema') {
    throw refuse('names a schema, and its engine has none. Give it a database of its own.');
  }
  if (
    database === undefined &&
    (server.adapter.embedded || (schema === undefined && !shared && !server.settings.dbname))
  ) {
    throw refuse(
      `names no database. Give it ${server.adapter.embedded ? "a file in its server's folder" : "one, or put one in its server's URL"}.`,
    );
  }
  if (server.keepsDataInMemory) throw refuse('is placed on a database in memory. Give its server a folder.');
  if (server.adapter.embedded && leavesFolder(database!))
    throw refuse("must have a file inside its server's folder as its database.");
  return {
    id,
    server: name,
    ...(database && { database }),
    ...(schema && { schema }),
    ...(shared && { shared }),
    status,
  };
}

const leavesFolder = (file: string): boolean =>
  isAbsolute(file) ||
  /[:\\]|-(?:wal|shm|journal)$/.test(file) ||
  file.split('/').some((part) => /^\.{0,2}$/.test(part));
