import type { EngineName } from '../cluster/engine';

/** Few, so that transactions collide. Both are numbered from 1. */
export const ACCOUNTS = 4;
export const NOTES = 3;
export const OPENING_BALANCE = 100;

const SERIAL_KEY: Record<EngineName, string> = {
  postgres: 'id SERIAL PRIMARY KEY',
  mysql: 'id INTEGER AUTO_INCREMENT PRIMARY KEY',
  sqlite: 'id INTEGER PRIMARY KEY',
};

/** Tenon fills `tenant_id`, in shared tables only. The workload fills `owner`, so that a row says whose it is. */
const TENANT_COLUMNS = 'tenant_id VARCHAR(40), owner VARCHAR(40) NOT NULL';

/** Each migration moves the accounts' mottos to a new column. This is its name after so many of them. */
export const mottoColumn = (migrations: number): string => `motto${migrations}`;

/** No tag is unique, so that a write that is made twice shows. */
export const createTables = (engine: EngineName): string => `
  CREATE TABLE account (
    id INTEGER PRIMARY KEY, ${TENANT_COLUMNS}, ${mottoColumn(0)} VARCHAR(40),
    number INTEGER NOT NULL, balance INTEGER NOT NULL, UNIQUE (number, tenant_id)
  );
  CREATE TABLE entry (
    ${SERIAL_KEY[engine]}, ${TENANT_COLUMNS}, tag VARCHAR(40) NOT NULL,
    account_id INTEGER NOT NULL, amount INTEGER NOT NULL, FOREIGN KEY (account_id) REFERENCES account (id)
  );
  CREATE TABLE note (
    id INTEGER PRIMARY KEY, ${TENANT_COLUMNS},
    number INTEGER NOT NULL, log TEXT NOT NULL, version INTEGER NOT NULL, UNIQUE (number, tenant_id)
  );
  CREATE TABLE invoice (
    ${SERIAL_KEY[engine]}, ${TENANT_COLUMNS}, tag VARCHAR(40) NOT NULL,
    voided_by VARCHAR(40), deleted_at TIMESTAMP NULL
  );
  CREATE TABLE line (
    ${SERIAL_KEY[engine]}, ${TENANT_COLUMNS}, tag VARCHAR(40) NOT NULL,
    invoice_id INTEGER NOT NULL, FOREIGN KEY (invoice_id) REFERENCES invoice (id)
  );
  CREATE TABLE label (
    ${SERIAL_KEY[engine]}, ${TENANT_COLUMNS}, name VARCHAR(40) NOT NULL, UNIQUE (tenant_id, name)
  );
  CREATE TABLE invoice_label (
    tenant_id VARCHAR(40), invoice_id INTEGER NOT NULL, label_id INTEGER NOT NULL,
    FOREIGN KEY (invoice_id) REFERENCES invoice (id), FOREIGN KEY (label_id) REFERENCES label (id)
  );`;

export const moveMottos = (migration: number): string => `
  ALTER TABLE account ADD ${mottoColumn(migration)} VARCHAR(40);
  UPDATE account SET ${mottoColumn(migration)} = ${mottoColumn(migration - 1)};
  ALTER TABLE account DROP COLUMN ${mottoColumn(migration - 1)};`;
