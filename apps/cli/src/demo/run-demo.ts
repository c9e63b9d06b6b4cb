import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startAdmin } from '@tenon/admin';
import { createShopFleet, DELIBERATE, sendTraffic, SHOP_TENANTS, startShop, TENANT_HEADER } from '@tenon/example-shop';
import { RedisLink } from '@tenon/redis';
import { adminTokens } from '../terminal/admin-tokens';
import type { Cli } from '../terminal/cli';

export interface DemoOptions {
  port: number;
  shopPort?: number;
  redis?: string;
  traffic: boolean;
}

/** Made at once, so that no page is empty when it is first opened. */
const FIRST_VISITS = 21;

const LABELS = {
  notice:
    'This is a demo: a sample shop that sends itself requests. Every number is measured, and all is removed when it stops.',
  notes: {
    tenants: { [DELIBERATE.driftedTenant]: 'Deliberate drift' },
    profiles: { [`GET ${DELIBERATE.nPlusOnePath}`]: 'Deliberate N+1' },
  },
};

/** Runs until it is stopped, and leaves nothing behind. */
export async function runDemo(cli: Cli, { port, shopPort, redis, traffic }: DemoOptions): Promise<void> {
  // From here on a signal waits for the start to finish, so that all which it makes is removed.
  const signal = cli.signals.takeOver();
  const { linkTo, ...tokens } = adminTokens(cli.output);
  const prefix = `tenon-demo-${randomBytes(4).toString('hex')}`;
  if (redis) await borrowRedis(cli, redis, prefix);
  const folder = await mkdtemp(join(tmpdir(), 'tenon-demo-'));
  cli.onClose(() => rm(folder, { recursive: true, force: true }));

  const fleet = await createShopFleet(folder);
  const shop = await startShop(
    { ...fleet, redis: redis || undefined, metadata: { prefix }, profiler: { name: 'shop', sampleRate: 1 } },
    shopPort,
  );
  cli.onClose(() => shop.close());
  const admin = await startAdmin(shop.orm, { port, ...tokens, ...LABELS });
  cli.onClose(() => admin.close());
  await admin.jobs.work();
  await admin.jobs.wait([await admin.jobs.add('warm-all', {})]);
  if (traffic) await sendTraffic(shop, { visits: FIRST_VISITS, pause: 0, signal });

  const link = linkTo(admin.url);
  const curl = `curl -H '${TENANT_HEADER}: ${SHOP_TENANTS[0]}' ${shop.url}/orders/1`;
  cli.output.result({ url: admin.url, link, shop: shop.url, tenants: SHOP_TENANTS }, () =>
    [
      `The admin is at ${link}`,
      `The shop serves the tenants ${SHOP_TENANTS.join(', ')}. Try it:`,
      '',
      `  ${curl}`,
      '',
      `Its data is in SQLite, and its cache, jobs and profiles are in ${redis ? `Redis, under the prefix ${prefix}` : 'memory'}. Stop it with Ctrl+C.`,
    ].join('\n'),
  );
  await Promise.all([cli.signals.untilStopped(), traffic && sendTraffic(shop, { visits: Infinity, signal })]);
}

/** Fails now if Redis does not answer, and has the keys under `prefix` removed at the end. */
async function borrowRedis(cli: Cli, url: string, prefix: string): Promise<void> {
  const link = new RedisLink(url, { prefix, timeout: 10_000 });
  cli.onClose(() => link.close());
  await link.runOrFail((redis) => redis.ping());
  cli.onClose(() =>
    link.runOrFail(async (redis) => {
      for await (const keys of redis.scanStream({ match: link.key('*'), count: 1000 }) as AsyncIterable<string[]>)
        if (keys.length > 0) await redis.unlink(keys);
    }),
  );
}
