import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { connect, type OrmOptions } from 'tenon-orm';
import { models } from '../models';
import { insertSampleData } from './sample-data';
import { createTables, driftSchema } from './schema';

/** The faults that are there on purpose, so that the admin has something to show. Their names say so. */
export const DELIBERATE = { driftedTenant: 'deliberate-drift', nPlusOnePath: '/orders/deliberate-n-plus-one' } as const;

export const SHOP_TENANTS: readonly string[] = ['acme', 'bolt', 'cove', 'dune', DELIBERATE.driftedTenant];

/** Gives each tenant a SQLite file in `folder`, keeping any that is there, and resolves to the ORM's options. */
export async function createShopTenants(folder: string): Promise<OrmOptions> {
  await mkdir(folder, { recursive: true });
  const tenants = SHOP_TENANTS.map((id) => ({ id, server: 'files', database: `${id}.db` }));
  for (const { id, database } of tenants) {
    const file = join(folder, database);
    if (!existsSync(file)) await createAtomically(file, (draft) => fill(draft, id));
  }
  return { models, servers: { files: { adapter: 'sqlite', dbname: resolve(folder) } }, tenants };
}

async function fill(file: string, tenant: string): Promise<void> {
  const db = await connect({ adapter: 'sqlite', dbname: file });
  try {
    await createTables(db);
    if (tenant === DELIBERATE.driftedTenant) await driftSchema(db);
    await insertSampleData(db, tenant);
  } finally {
    await db.close();
  }
}

/** A start that is interrupted leaves no half-filled file for the next one to keep. */
async function createAtomically(file: string, write: (draft: string) => Promise<void>): Promise<void> {
  const drafts = await mkdtemp(`${file}.draft-`);
  try {
    await write(join(drafts, 'shop.db'));
    await rename(join(drafts, 'shop.db'), file);
  } finally {
    await rm(drafts, { recursive: true, force: true });
  }
}
