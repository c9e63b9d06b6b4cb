import { Controller, Get, type INestApplication, Param, ParseIntPipe, Post } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { openJobRunner } from '@tenon/jobs';
import { kernelOf } from '@tenon/orm';
import {
  ENGINES,
  type EngineName,
  hasEngine,
  NURSERY,
  nurseryDatabase,
  nurserySql,
  type ScratchDatabase,
  servers,
  uniqueName,
} from '@tenon/testing';
import { startWorker } from '@tenon/worker';
import { Redis } from 'ioredis';
import supertest from 'supertest';
import { createOrm, HasMany, Model, Orm, type OrmOptions, type QueryEvent, type Repository, Table } from 'tenon-orm';
import { fromHeader, InjectRepository, TenonModule } from 'tenon-orm/nestjs';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';

@Table()
class ShipmentLine extends Model {
  declare shipmentLineId: number;
  declare quantity: number;
}

@Table()
class Shipment extends Model {
  declare total: string;
  @HasMany(() => ShipmentLine, 'shipmentId') lines?: ShipmentLine[];
}

@Table()
class Shop extends Model {
  declare name: string;
  declare town: string;
  @HasMany(() => Shipment, 'shopId') shipments?: Shipment[];
}

@Controller('shops/:id')
class Shops {
  constructor(@InjectRepository(Shop) private readonly shops: Repository<Shop>) {}

  @Get()
  load(@Param('id', ParseIntPipe) id: number) {
    return this.shops.get(id, { include: { shipments: { include: { lines: true } } } });
  }

  @Post('save')
  async saveUntouched(@Param('id', ParseIntPipe) id: number) {
    await this.shops.save(await this.load(id));
  }

  @Post('one-more')
  async orderOneMore(@Param('id', ParseIntPipe) id: number) {
    const shop = await this.load(id);
    const line = shop.shipments[2].lines[0];
    line.quantity++;
    await this.shops.save(shop);
    return { changed: line.shipmentLineId };
  }
}

const SHOP = NURSERY.shop.find((row) => row.shop_id === 6)!;
const SHIPMENT_IDS = NURSERY.shipment.filter((row) => row.shop_id === 6).map((row) => row.shipment_id);
const LINES = NURSERY.shipment_line.filter((row) => SHIPMENT_IDS.includes(row.shipment_id));

const canRun = servers.redis !== undefined && ENGINES.every(hasEngine);

describe.skipIf(!canRun)('one application serves tenants on three engines, from a cache that a worker warmed', () => {
  const prefix = uniqueName();
  const databases = new Map<EngineName, ScratchDatabase>();
  let app: INestApplication;
  let sent: QueryEvent[];

  beforeAll(async () => {
    for (const engine of ENGINES) databases.set(engine, await nurseryDatabase(engine));
    const options: OrmOptions = {
      models: [Shop, Shipment, ShipmentLine],
      servers: Object.fromEntries([...databases].map(([engine, { serverUrl }]) => [engine, serverUrl])),
      tenants: [...databases].map(([engine, { name }]) => ({ id: engine, server: engine, database: name })),
      redis: servers.redis,
      metadata: { prefix },
    };
    await warmThroughWorker(options);

    const module = await Test.createTestingModule({
      imports: [
        TenonModule.forRoot({ ...options, resolveTenant: fromHeader('x-tenant') }),
        TenonModule.forFeature([Shop]),
      ],
      controllers: [Shops],
    }).compile();
    app = await module.createNestApplication().init();
    app.get(Orm).on('beforeQuery', (event) => void sent.push(event));
  });

  beforeEach(() => void (sent = []));

  afterAll(async () => {
    await app?.close();
    await Promise.all([...databases.values()].map(({ drop }) => drop()));
    const redis = new Redis(servers.redis!);
    for (const key of await redis.keys(`*${prefix}*`)) await redis.del(key);
    await redis.quit();
  });

  /** The worker and the one who queues have ORMs of their own, so only Redis can carry the schemas to the app. */
  async function warmThroughWorker(options: OrmOptions) {
    const [working, queueing] = [await createOrm(options), await createOrm(options)];
    try {
      const worker = await startWorker(working, { checkEvery: 0, log: () => undefined });
      const jobs = openJobRunner(kernelOf(queueing));
      const tenants = ENGINES.map((tenant) => ({ tenant }));
      await jobs.wait(await jobs.addAll('warm-tenant', tenants));
      expect(await worker.stop()).toEqual({ completed: 3, failed: 0 });
    } finally {
      await Promise.all([working.close(), queueing.close()]);
    }
  }

  /** The three tables as the bare driver reads them, with one spelling for their columns. */
  async function contents(engine: EngineName) {
    const read = async (table: string) => {
      const rows = await databases.get(engine)!.bare(nurserySql(`SELECT * FROM ${table} ORDER BY 1`, engine));
      const fold = (column: string) => column.replaceAll('_', '').toLowerCase();
      return rows.map((row) => Object.fromEntries(Object.entries(row).map(([column, value]) => [fold(column), value])));
    };
    return { shops: await read('shop'), shipments: await read('shipment'), lines: await read('shipment_line') };
  }

  const http = () => supertest(app.getHttpServer());
  const writes = () => sent.map(({ sql }) => sql).filter((sql) => !sql.startsWith('SELECT'));

  describe.each(ENGINES)('for the tenant on %s', (tenant) => {
    test('the first request loads a shop, shipments and lines in three statements, with no catalog query', async () => {
      const { body } = await http().get('/shops/6').set('x-tenant', tenant).expect(200);

      expect(body).toMatchObject({ name: SHOP.name, town: SHOP.town });
      expect(body.shipments).toHaveLength(7);
      expect(LINES.length).toBeGreaterThan(7);
      expect(body.shipments.flatMap(({ lines }: Shipment) => lines)).toHaveLength(LINES.length);
      expect(sent).toMatchObject(Array(3).fill({ tenant, source: 'application' }));
    });

    test('saving that graph untouched writes nothing', async () => {
      await http().post('/shops/6/save').set('x-tenant', tenant).expect(201);

      expect(sent).toHaveLength(3);
      expect(writes()).toEqual([]);
    });

    test('changing one line is one UPDATE of one column, and the other two databases are unchanged', async () => {
      const expected = await Promise.all(ENGINES.map(contents));

      const { body } = await http().post('/shops/6/one-more').set('x-tenant', tenant).expect(201);

      expect(writes()).toEqual([expect.stringMatching(/^UPDATE \S*shipment_?line\W SET \Wquantity\W = \S+ WHERE /i)]);
      expected[ENGINES.indexOf(tenant)].lines.find((line) => line.shipmentlineid === body.changed)!.quantity++;
      expect(await Promise.all(ENGINES.map(contents))).toEqual(expected);
    });
  });

  test('a request with no tenant gets 400, and one with an unknown tenant 404, each saying so', async () => {
    const none = await http().get('/shops/6').expect(400);
    const unknown = await http().get('/shops/6').set('x-tenant', 'nobody').expect(404);

    expect(none.body.message).toMatch(/no tenant/);
    expect(unknown.body.message).toMatch(/Unknown tenant/);
    expect(sent).toEqual([]);
  });
});
