import type { Provisioning } from '../../base/tenant-sql';
import { sql } from '../../sql/fragment';

export const POSTGRES_PROVISIONING: Provisioning = {
  databases: {
    find: (name) => sql`SELECT 1 FROM pg_catalog.pg_database WHERE datname = ${name}`,
    create: (name, owner) => sql`CREATE DATABASE ${sql.id(name)}${owner ? sql` OWNER ${sql.id(owner)}` : sql``}`,
    // FORCE is needed because other processes may still hold idle connections to the database.
    drop: (name) => sql`DROP DATABASE IF EXISTS ${sql.id(name)} WITH (FORCE)`,
  },
  schemas: {
    find: (name) => sql`SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = ${name}`,
    create: (name, owner) => sql`CREATE SCHEMA ${sql.id(name)}${owner ? sql` AUTHORIZATION ${sql.id(owner)}` : sql``}`,
    drop: (name) => sql`DROP SCHEMA IF EXISTS ${sql.id(name)} CASCADE`,
  },
  defaultSchema: 'public',
  maintenanceDatabase: 'postgres',
  systemDatabases: ['postgres', 'template0', 'template1'],
  systemSchemas: /^(?:pg_|information_schema$)/,
};
