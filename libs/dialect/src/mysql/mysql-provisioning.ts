import type { Provisioning } from '../base/tenant-sql';
import { sql } from '../sql/fragment';

export const MYSQL_PROVISIONING: Provisioning = {
  databases: {
    find: (name) => sql`SELECT 1 FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = ${name}`,
    // MariaDB's own default is latin1.
    create: (name) => sql`CREATE DATABASE ${sql.id(name)} CHARACTER SET utf8mb4`,
    drop: (name) => sql`DROP DATABASE IF EXISTS ${sql.id(name)}`,
  },
  systemDatabases: ['mysql', 'sys', 'information_schema', 'performance_schema'],
};
