import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hasEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { fleetOf } from '../../../../libs/orm/src/test-support/fleet';
import { projectWith, runTenon } from '../test-support/run-tenon';

test('tenants are added, listed, suspended, resumed and removed', async () => {
  const cwd = projectWith({
    'tenon.config.json': { servers: { files: 'sqlite:data' }, tenants: { registry: 'sqlite:control.db' } },
  });
  const tenant = (...args: string[]) => runTenon(['tenant', ...args], { cwd });
  const acme = { id: 'acme', server: 'files', database: 'acme.db', status: 'active' };

  expect((await tenant('add', 'acme', '--database', 'acme.db', '--json')).json()).toEqual(acme);
  expect(await tenant('add', 'bolt', '--database', 'bolt.db', '--no-create')).toMatchObject({ code: 1, stdout: '' });
  await tenant('add', 'bolt', '--database', 'bolt.db');
  await tenant('suspend', 'acme');
  expect((await tenant('list')).stdout).toMatch(/^acme +suspended +files +database acme.db\nbolt +active/m);
  expect((await tenant('resume', 'acme', '--json')).json()).toEqual(acme);

  expect((await tenant('remove', 'acme')).stdout).toBe('Removed acme, and kept its data.\n');
  expect((await tenant('remove', 'bolt', '--drop', '--json')).json()).toEqual({ id: 'bolt', dropped: true });
  expect((await tenant('list', '--json')).json()).toEqual({ tenants: [] });
  expect(['acme.db', 'bolt.db'].map((file) => existsSync(join(cwd, 'data', file)))).toEqual([true, false]);
});

test.skipIf(!hasEngine('postgres'))('secure makes the policies, and exits 1 while the role is above them', async () => {
  const { options, bare } = await fleetOf('postgres', 'shared');
  const cwd = projectWith({
    'tenon.config.json': { ...options, servers: { main: { url: options.servers.main, rowSecurity: true } } },
  });

  const ended = await runTenon(['tenant', 'secure'], { cwd });

  expect(ended).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/1 shared table.*\n.*no policy applies to it/),
  });
  expect(await bare('acme', 'SELECT tablename FROM pg_policies')).toEqual([{ tablename: 'note' }]);
});
