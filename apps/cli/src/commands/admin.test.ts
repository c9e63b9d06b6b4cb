import { readdirSync } from 'node:fs';
import { RedisLink } from '@tenon/redis';
import { servers } from '@tenon/testing';
import supertest from 'supertest';
import { expect, onTestFinished, test, vi } from 'vitest';
import { projectWith, startTenon } from '../test-support/run-tenon';

const NO_SETTINGS = { TENON_ADMIN_TOKEN: '', TENON_ADMIN_READ_ONLY_TOKEN: '', TENON_REDIS_URL: '' };

test('tenon admin takes its tokens from the environment, and prints neither', async () => {
  const cwd = projectWith({ 'tenon.config.json': { url: 'sqlite::memory:', profiler: true } });
  const env = { TENON_ADMIN_TOKEN: 'the-token-for-everything', TENON_ADMIN_READ_ONLY_TOKEN: 'the-token-for-looking' };
  const tenon = await startTenon(['admin', '--port', '0'], { cwd, env });
  const [url] = await tenon.printed(/http:\/\/127\.0\.0\.1:\d+(?=\/)/);
  const get = (path: string, token: string) => supertest(url).get(path).auth(token, { type: 'bearer' }).expect(200);

  expect((await get('/api/session', env.TENON_ADMIN_READ_ONLY_TOKEN)).body.access).toBe('read-only');
  expect((await get('/api/overview', env.TENON_ADMIN_TOKEN)).body).toMatchObject({
    tenants: { total: 1 },
    processes: [],
  });
  tenon.process.kill('SIGTERM');
  const { code, stdout, stderr } = await tenon.ended;
  expect(code).toBe(0);
  expect(stdout + stderr).not.toContain('the-token');
});

for (const redis of [undefined, servers.redis ?? '']) {
  test.skipIf(redis === '')(
    `tenon demo shows its traffic, drift and N+1 at once, and leaves nothing [${redis === undefined ? 'memory' : 'Redis'}]`,
    async () => {
      const temporary = projectWith({});
      const tenon = await startTenon(['demo', '--port', '0', ...(redis ? ['--redis', redis] : [])], {
        cwd: temporary,
        env: { ...NO_SETTINGS, TMPDIR: temporary },
      });
      const [, url, token] = await tenon.printed(/(http:\/\/127\.0\.0\.1:\d+)\/#token=(\w{32,})\n/);
      const [, header, value, order] = await tenon.printed(/curl -H '(\S+): (\S+)' (\S+)\n/);
      const admin = supertest.agent(url!).auth(token!, { type: 'bearer' });
      const get = async (path: string) => (await admin.get(`/api/${path}`).expect(200)).body;

      expect((await supertest(order!).get('').set(header!, value!).expect(200)).body.lines).not.toHaveLength(0);
      expect((await get('session')).redis).toBe(redis !== undefined);
      expect((await get('overview')).statements.count).toBeGreaterThan(50);
      expect((await get('profiles?only=failed')).items).toEqual([]);
      expect((await get('schemas')).items).toMatchObject([
        { tenantCount: 4 },
        { tenants: ['deliberate-drift'], note: 'Deliberate drift' },
      ]);
      const { items: flagged } = await get('profiles?only=n-plus-one');
      expect(new Set(flagged.map(({ note }: { note: string }) => note))).toEqual(new Set(['Deliberate N+1']));
      const [repeat] = (await get(`profiles/${flagged[0].id}`)).repeats;
      expect(repeat).toMatchObject({ count: 15, caller: expect.stringMatching(/orders\.service\.js:\d+:\d+$/) });
      expect((await get(`statements/${repeat.shape}/plan?tenant=acme`)).lines.join()).toContain('order_line_by_order');

      await admin.post('/api/tenants').send({ id: 'elm', server: 'files', database: 'elm.db' }).expect(201);
      await admin.post('/api/migrations/runs').send({}).expect(202);
      await vi.waitFor(async () => expect((await get('migrations')).byState.current).toBe(6), {
        timeout: 30_000,
        interval: 200,
      });
      expect((await get('schemas')).items).toMatchObject([{ tenantCount: 5 }, { tenantCount: 1 }]);

      tenon.process.kill('SIGINT');
      const { code, stdout, stderr } = await tenon.ended;
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      expect(readdirSync(temporary)).toEqual([]);
      if (!redis) return;
      const link = new RedisLink(redis);
      onTestFinished(() => link.close());
      const [, prefix] = /under the prefix ([\w-]+)/.exec(stdout)!;
      expect(await link.runOrFail((client) => client.keys(`${prefix}*`))).toEqual([]);
    },
  );
}
