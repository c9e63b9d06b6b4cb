import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '@tenon/database';
import type { ColumnDefinition, TableDefinition } from '@tenon/dialect';
import { hasCode, invalidConfig, type TenonError } from '@tenon/errors';

export const FORMAT = 1;
const MAX_TRIES = 6;

const key = (name: string): ColumnDefinition => ({ name, type: 'varchar', size: 64, nullable: false });

/** Only digests are compared, so that the database's collation cannot make two names equal. */
const TENANTS: TableDefinition = {
  columns: [
    key('id_key'),
    { name: 'placement', type: 'text', nullable: false },
    { name: 'status', type: 'varchar', size: 16, nullable: false },
    // Which call of `add` set the tenant up, or which call of `remove` is taking it away.
    key('claim'),
    key('database_key'),
    key('schema_key'),
    // A shared tenant stores its id_key here. Any other stores its server's key, so the unique index allows one per
    // place.
    key('seat_key'),
  ],
  primaryKey: 'id_key',
  indexes: [{ name: 'tenon_tenants_place', columns: ['database_key', 'schema_key', 'seat_key'], unique: true }],
};

/** One row. */
const REGISTRY: TableDefinition = {
  columns: [
    { name: 'format', type: 'integer', nullable: false },
    { name: 'revision', type: 'bigint', nullable: false },
  ],
  primaryKey: 'format',
};

/** Makes the registry's tables if they are missing. Any number of processes may do so at once. */
export async function prepareTables(db: Database): Promise<void> {
  for (let tries = 1; ; tries++) {
    const format = await readFormat(db);
    if (format === FORMAT) return;
    if (format !== null) throw otherFormat(format);
    try {
      await db.schema.createTable('tenon_tenants', TENANTS, { ifNotExists: true });
      await db.schema.createTable('tenon_registry', REGISTRY, { ifNotExists: true });
      await db.insert('tenon_registry', { format: FORMAT, revision: 0 });
    } catch (error) {
      // Retry on any error, since engines report a race with another process in many ways.
      if (tries >= MAX_TRIES || hasCode(error, 'CONNECTION_FAILED')) throw error;
      await sleep(Math.random() * 10 * 2 ** tries);
    }
  }
}

export async function readFormat(db: Database): Promise<number | null> {
  try {
    return await db.fetchColumn<number>('SELECT format FROM tenon_registry ORDER BY format DESC');
  } catch (error) {
    if (hasCode(error, 'UNKNOWN_TABLE')) return null;
    throw error;
  }
}

export const otherFormat = (format: number | null): TenonError =>
  invalidConfig(
    `The tenant registry has format ${format}, and this version of Tenon knows format ${FORMAT}. Upgrade tenon-orm.`,
  );
