import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { createOrm } from 'tenon-orm';
import { keys } from '../shop/data';
import { manyTablesScripts } from '../shop/schema';
import { Note, readNote } from './fleet-model';
import { liveHeap } from './heap';

export interface FleetCost {
  /** To query each once, from cold. */
  readonly ms: number;
  readonly bytes: number;
  readonly bytesAfterRemoval: number;
  /** Of the snapshot as JSON: about what a copy of the metadata for each tenant would add to each. */
  readonly schemaBytes: number;
}

const TABLES = 50;

function makeFiles(folder: string, ids: string[]): void {
  const template = new Sqlite(join(folder, 'template'));
  // Small pages keep ten thousand files within a gigabyte.
  template.exec(`PRAGMA page_size = 512; PRAGMA synchronous = OFF; ${manyTablesScripts('sqlite', TABLES - 1).join(';')};
    CREATE TABLE note (id INTEGER PRIMARY KEY, owner TEXT); INSERT INTO note VALUES (1, '')`);
  // In WAL mode, as a tenant's file is after its first use.
  template.pragma('journal_mode = WAL');
  for (const id of ids) {
    template.prepare('UPDATE note SET owner = ?').run(id);
    template.pragma('wal_checkpoint(TRUNCATE)');
    copyFileSync(template.name, join(folder, `${id}.db`));
  }
  template.close();
}

/** Tenants in a registry, each a SQLite file with the same 50 tables. Adding one reads its schema. */
export async function measure(folder: string, count: number): Promise<FleetCost> {
  const ids = keys(count).map((at) => `tenant${at}`);
  const rehearsal = keys(Math.min(count, 200)).map((at) => `rehearsal${at}`);
  makeFiles(folder, [...ids, ...rehearsal]);
  const orm = await createOrm({
    models: [Note],
    servers: { files: `sqlite:${folder}` },
    tenants: { registry: `sqlite:${join(folder, 'registry')}` },
  });
  const serve = async (id: string): Promise<void> => {
    await orm.tenants.add({ id, database: `${id}.db` }, { create: false, migrate: false });
    await readNote(orm, id);
  };

  // Compiled code and the first copy of the metadata are no tenant's cost.
  for (const id of rehearsal) await serve(id);
  for (const id of rehearsal.slice(1)) await orm.tenants.remove(id);
  const before = await liveHeap();
  const start = performance.now();
  for (const id of ids) await serve(id);
  const ms = performance.now() - start;
  const bytes = (await liveHeap()) - before;
  const schemaBytes = JSON.stringify(await orm.withTenant(ids[0]!, () => orm.db.schema.snapshot())).length;
  for (const id of ids) await orm.tenants.remove(id);
  const bytesAfterRemoval = (await liveHeap()) - before;
  await orm.close();
  return { ms, bytes, bytesAfterRemoval, schemaBytes };
}
