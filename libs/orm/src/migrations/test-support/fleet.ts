import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery, databaseForTest, type EngineName, ENGINES, hasEngine } from '@tenon/testing';
import { onTestFinished } from 'vitest';
import type { OrmOptions } from '../../options/orm-options';
import { createOrm } from '../../orm';

export const engines = ENGINES.filter(hasEngine);

export type Files = Record<string, string | Buffer>;

/** Empty tenants with a folder of migrations: schemas on PostgreSQL, databases on MySQL, files on SQLite. */
export async function fleetOn(engine: EngineName, ids: string[], files: Files = {}, extra: Partial<OrmOptions> = {}) {
  const root = mkdtempSync(join(tmpdir(), 'tenon-fleet-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const folder = join(root, 'migrations');
  mkdirSync(folder);
  const write = (more: Files) =>
    Object.entries(more).forEach(([name, text]) => writeFileSync(join(folder, name), text));
  write(files);

  const first = await databaseForTest(engine);
  const urls = new Map<string, string>();
  const tenants = [];
  for (const id of ids) {
    if (engine === 'postgres') {
      await first.bare(`CREATE SCHEMA ${id}`);
      urls.set(id, `${first.url}?options=-csearch_path%3D${id}`);
      tenants.push({ id, server: 'main', database: first.name, schema: id });
    } else if (engine === 'sqlite') {
      urls.set(id, `${first.serverUrl}/${id}.db`);
      await bareQuery(urls.get(id)!, 'VACUUM');
      tenants.push({ id, server: 'main', database: `${id}.db` });
    } else {
      const { url, name } = urls.size === 0 ? first : await databaseForTest(engine);
      urls.set(id, url);
      tenants.push({ id, server: 'main', database: name });
    }
  }
  const options = { servers: { main: { url: first.serverUrl } }, tenants, migrations: folder, ...extra };
  const open = async (more: Partial<OrmOptions> = {}) => {
    const orm = await createOrm({ ...options, ...more });
    onTestFinished(() => orm.close());
    return orm;
  };
  const orm = await open();
  const bare = (id: string, sql: string) => bareQuery(urls.get(id)!, sql);
  return {
    orm,
    open,
    options,
    root,
    folder,
    write,
    bare,
    url: (id: string) => urls.get(id)!,
    tables: (id: string) =>
      orm.withTenant(id, async () => (await orm.db.schema.snapshot()).tables.map(({ name }) => name)),
    /** The first value of each row, as text. */
    column: async (id: string, sql: string) => (await bare(id, sql)).map((row) => String(Object.values(row)[0])),
    /** Migrates, and gives what became of the first tenant. */
    run: async (given?: Parameters<typeof orm.migrations.run>[0]) => (await orm.migrations.run(given)).tenants[0]!,
  };
}
