import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery, servers, startPgBouncer, uniqueName } from '@tenon/testing';
import { onTestFinished } from 'vitest';
import { fleetOf, ormForTest } from './fleet';

/**
 * `acme` and `bolt` in shared tables under row-level security, with a folder of migrations. An ordinary role owns
 * `note` and whatever `setUp` makes.
 */
export async function securedFleet({ pooled = false, setUp = '' } = {}) {
  const role = uniqueName();
  await bareQuery(servers.postgres!, `CREATE USER ${role} PASSWORD 'secret'`);
  onTestFinished(async () => void (await bareQuery(servers.postgres!, `DROP USER ${role}`)));
  const fleet = await fleetOf('postgres', 'shared');
  const bare = (sql: string) => fleet.bare('acme', sql);
  await bare(`ALTER TABLE note OWNER TO ${role}; GRANT CREATE ON SCHEMA public TO ${role}; SET ROLE ${role}; ${setUp}`);
  const login = { username: role, password: 'secret', pathname: fleet.options.tenants[0].database };
  let url = Object.assign(new URL(servers.postgres!), login).href;
  if (pooled) {
    const bouncer = await startPgBouncer(url);
    onTestFinished(bouncer.stop);
    url = bouncer.url;
  }
  const migrations = mkdtempSync(join(tmpdir(), 'tenon-secured-'));
  onTestFinished(() => rmSync(migrations, { recursive: true }));
  const options = { ...fleet.options, servers: { main: { url, rowSecurity: true } }, migrations };
  const orm = await ormForTest(options);
  await orm.tenants.enableRowSecurity();
  return {
    orm,
    options,
    role,
    url,
    /** As a superuser. */
    bare,
    column: async (sql: string) => (await bare(sql)).map((row) => Object.values(row)[0]),
    write: (files: Record<string, string>) =>
      Object.entries(files).forEach(([name, text]) => writeFileSync(join(migrations, name), text)),
  };
}
