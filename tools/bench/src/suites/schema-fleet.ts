import type { Bench, Database } from '../harness/bench';
import type { Worker } from '../harness/worker';
import { chunks, keys } from '../shop/data';
import type * as Fleet from '../workers/fleet';

export interface SchemaFleet {
  readonly ids: string[];
  readonly database: Database;
  /** Starts an application process that serves these tenants. */
  readonly start: (options?: Fleet.FleetOptions) => Promise<Worker<typeof Fleet>>;
}

export const noteScript = (table: string, owner: string): string =>
  `CREATE TABLE ${table} (id INTEGER PRIMARY KEY, owner TEXT NOT NULL); INSERT INTO ${table} VALUES (1, '${owner}')`;

/** Tenants that each have a schema in one PostgreSQL database. */
export async function schemaFleet(bench: Bench, count: number): Promise<SchemaFleet> {
  const ids = keys(count).map((at) => `tenant${at}`);
  const scripts = ids.map((id) => `CREATE SCHEMA ${id}; ${noteScript(`${id}.note`, id)}`);
  const database = await bench.database('postgres', [
    ...chunks(scripts, 100).map((some) => some.join(';')),
    'ANALYZE pg_class, pg_attribute, pg_namespace, pg_index, pg_constraint, pg_type, pg_depend',
  ]);
  const tenants = ids.map((id) => ({ id, database: database.name, schema: id }));
  return {
    ids,
    database,
    async start(options) {
      const worker = bench.worker<typeof Fleet>('fleet');
      await worker.call('open', { servers: { main: database.url }, tenants, ...options });
      return worker;
    },
  };
}
