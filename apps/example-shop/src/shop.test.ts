import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery } from '@tenon/testing';
import supertest from 'supertest';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { createShopTenants, DELIBERATE, type RunningShop, sendTraffic, SHOP_TENANTS, startShop } from '.';

let folder: string;
let shop: RunningShop;
let sent: string[] = [];

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'tenon shop #%'));
  shop = await startShop(await createShopTenants(folder));
  shop.orm.on('beforeQuery', ({ sql, source }) => void (source === 'application' && sent.push(sql)));
});
beforeEach(() => void (sent = []));
afterAll(async () => {
  await shop?.close();
  await rm(folder, { recursive: true, force: true });
});

const as = (tenant: string) => supertest.agent(shop.url).set('x-tenant', tenant);
const bare = (tenant: string, sql: string, under = folder) => bareQuery(`sqlite:${join(under, `${tenant}.db`)}`, sql);
const stockOf = async (id: number) =>
  (await bare('acme', `SELECT stock FROM product WHERE id = ${id}`))[0]!.stock as number;
const countOrders = async (tenant: string) => (await bare(tenant, 'SELECT COUNT(*) AS n FROM "order"'))[0]!.n;

test('each tenant has data of its own, the same every time, and a second start keeps it', async () => {
  const again = join(folder, 'again');
  const customers = (tenant: string, under?: string) => bare(tenant, 'SELECT * FROM customer', under);
  await createShopTenants(again);

  expect((await readdir(again)).sort()).toEqual(SHOP_TENANTS.map((id) => `${id}.db`).sort());
  expect(await customers('acme', again)).toEqual(await customers('acme'));
  expect(await customers('bolt')).not.toEqual(await customers('acme'));

  await bare('acme', "UPDATE customer SET name = 'Edited' WHERE id = 1", again);
  await createShopTenants(again);
  expect((await customers('acme', again))[0]!.name).toBe('Edited');
});

test('only the tenant that says so has drifted, and it is served all the same', async () => {
  const fingerprints = await Promise.all(
    SHOP_TENANTS.map((id) => shop.orm.withTenant(id, async () => (await shop.orm.db.schema.snapshot()).fingerprint)),
  );

  expect(SHOP_TENANTS.filter((_, at) => fingerprints[at] !== fingerprints[0])).toEqual([DELIBERATE.driftedTenant]);
  expect((await as(DELIBERATE.driftedTenant).get('/customers/1').expect(200)).body.loyaltyPoints).toBe(0);
});

test.each([
  ['/products?category=saws&maxPrice=90', "product WHERE category = 'saws' AND price <= 90 ORDER BY price, id"],
  ['/customers?name=o&country=Japan', "customer WHERE name LIKE '%o%' AND country = 'Japan' ORDER BY name, id"],
  [
    '/orders?status=paid&country=Japan',
    `"order" WHERE status = 'paid' AND customer_id IN (SELECT id FROM customer WHERE country = 'Japan') ORDER BY id DESC`,
  ],
])('%s is filtered and paged', async (path, sql) => {
  const rows = await bare('bolt', `SELECT id FROM ${sql}`);

  const { body } = await as('bolt').get(`${path}&page=2&perPage=2`).expect(200);

  expect(rows.length).toBeGreaterThan(2);
  expect(body).toMatchObject({ total: rows.length, items: rows.slice(2, 4) });
});

test('a customer comes with orders and lines in three statements, and the deliberate N+1 takes sixteen', async () => {
  const [{ id }] = await bare('cove', 'SELECT customer_id AS id FROM "order" LIMIT 1');
  const { body } = await as('cove').get(`/customers/${id}`).expect(200);
  expect(body.orders[0].lines.length).toBeGreaterThan(0);
  expect(sent.splice(0)).toHaveLength(3);

  await as('cove').get(DELIBERATE.nPlusOnePath).expect(200);
  expect(sent).toHaveLength(16);
});

test('placing an order and changing a line keep the stock and the total right', async () => {
  const stock = await stockOf(1);
  const items = [2, 3].map((quantity) => ({ productId: 1, quantity }));

  const { body: order } = await as('acme').post('/orders').send({ customerId: 1, items }).expect(201);
  expect(await stockOf(1)).toBe(stock - 5);
  sent = [];
  await as('acme').patch(`/orders/${order.id}/lines/${order.lines[0].id}`).send({ quantity: 7 }).expect(200);

  expect(sent.filter((sql) => !sql.startsWith('SELECT'))).toHaveLength(3);
  expect(await stockOf(1)).toBe(stock - 10);
  expect(
    await bare(
      'acme',
      `SELECT total = ROUND(price * 10, 2) AS fits FROM "order" o, product p WHERE o.id = ${order.id} AND p.id = 1`,
    ),
  ).toEqual([{ fits: 1 }]);
  expect(await countOrders('bolt')).toBe(150);
});

test('orders at once cannot take more than there is', async () => {
  await bare('acme', 'UPDATE product SET stock = 3 WHERE id = 2');
  const place = () =>
    as('acme')
      .post('/orders')
      .send({ customerId: 1, items: [{ productId: 2, quantity: 1 }] });

  const answers = await Promise.all(Array.from({ length: 5 }, place));

  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 201, 409, 409]);
  expect(await stockOf(2)).toBe(0);
});

test('a request that is refused changes nothing', async () => {
  const before = [await stockOf(3), await countOrders('acme')];
  const place = (customerId: unknown, productId: number, quantity: number) =>
    as('acme')
      .post('/orders')
      .send({
        customerId,
        items: [
          { productId: 3, quantity: 1 },
          { productId, quantity },
        ],
      });
  const [line] = await bare(
    'acme',
    `SELECT l.* FROM order_line l JOIN "order" o ON o.id = order_id WHERE status = 'paid'`,
  );

  await place(1, 4, 1000).expect(409);
  await place(1, 999, 1).expect(404);
  await place(999, 4, 1).expect(404);
  await place({ gt: 0 }, 4, 1).expect(400);
  await as('acme').patch(`/orders/${line!.order_id}/lines/${line!.id}`).send({ quantity: 9 }).expect(409);
  await as('acme').get('/products?perPage=5000').expect(400);

  expect([await stockOf(3), await countOrders('acme')]).toEqual(before);
});

test('health needs no tenant, and the rest does', async () => {
  await supertest(shop.url)
    .get('/health')
    .expect(200, { status: 'up', servers: { files: 'up' } });
  await supertest(shop.url).get('/products').expect(400);
});

test('the traffic succeeds, and ends by itself or when told to', async () => {
  await bare('acme', 'UPDATE product SET stock = 100 WHERE id = 2');
  expect(await sendTraffic(shop, { visits: 14, pause: 0 })).toEqual({ sent: 16, failed: 0 });

  const stop = new AbortController();
  const traffic = sendTraffic(shop, { pause: 600_000, signal: stop.signal });
  stop.abort();
  expect(await traffic).toEqual({ sent: 1, failed: 0 });
});
