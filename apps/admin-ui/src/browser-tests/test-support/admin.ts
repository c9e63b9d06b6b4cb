import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startAdmin } from '@tenon/admin';
import { bareQuery, builtProduct } from '@tenon/testing';
import { createOrm, type OrmOptions } from 'tenon-orm';
import { onTestFinished } from 'vitest';

export const TOKEN = 'full+/=&token';
export const READ_ONLY_TOKEN = 'looking-only';

/** The real admin with the built pages, until the test ends. */
export async function adminFor(options: OrmOptions) {
  const { adminUi: pagesFolder } = await builtProduct();
  const orm = await createOrm(options);
  const settings = { token: TOKEN, readOnlyToken: READ_ONLY_TOKEN, pagesFolder };
  let admin = await startAdmin(orm, settings);
  let stopped: Promise<void> | undefined;
  const { url } = admin;
  const stop = () => (stopped ??= admin.close());
  onTestFinished(async () => {
    await stop();
    await orm.close();
  });
  return {
    orm,
    url,
    linkTo: (path: string, token = TOKEN) => `${url}${path}#token=${encodeURIComponent(token)}`,
    stop,
    async restart(changes = {}) {
      await stop();
      admin = await startAdmin(orm, { ...settings, port: Number(new URL(url).port), ...changes });
      stopped = undefined;
    },
  };
}

/** A folder for SQLite tenants, their registry and these migrations. */
export function fleetFolder(migrations: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tenon-ui-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const addMigration = (name: string, sql: string) => {
    mkdirSync(join(folder, 'migrations'), { recursive: true });
    writeFileSync(join(folder, 'migrations', name), sql);
  };
  for (const [name, sql] of Object.entries(migrations)) addMigration(name, sql);
  const options = {
    servers: { files: `sqlite:${folder}` },
    tenants: { registry: `sqlite:${join(folder, 'registry.db')}` },
    ...(Object.keys(migrations).length > 0 && { migrations: join(folder, 'migrations') }),
  };
  return { options, addMigration, bare: (file: string, sql: string) => bareQuery(`sqlite:${join(folder, file)}`, sql) };
}
