import { Controller, Get, type INestApplication, Param, ParseIntPipe, Post } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { openJobRunner } from '@tenon/jobs';
import { kernelOf } from '@tenon/orm';
import {
  ENGINES,
  type EngineName,
  hasEngine,
  hasSamples,
  sampleDatabase,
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
class InvoiceLine extends Model {
  declare invoiceLineId: number;
  declare quantity: number;
}

@Table()
class Invoice extends Model {
  declare total: string;
  @HasMany(() => InvoiceLine, 'invoiceId') lines?: InvoiceLine[];
}

@Table()
class Customer extends Model {
  declare firstName: string;
  declare lastName: string;
  @HasMany(() => Invoice, 'customerId') invoices?: Invoice[];
}

@Controller('customers/:id')
class Customers {
  constructor(@InjectRepository(Customer) private readonly customers: Repository<Customer>) {}

  @Get()
  load(@Param('id', ParseIntPipe) id: number) {
    return this.customers.get(id, { include: { invoices: { include: { lines: true } } } });
  }

  @Post('save')
  async saveUntouched(@Param('id', ParseIntPipe) id: number) {
    await this.customers.save(await this.load(id));
  }

  @Post('one-more')
  async orderOneMore(@Param('id', ParseIntPipe) id: number) {
    const customer = await this.load(id);
    const line = customer.invoices[2].lines[0];
    line.quantity++;
    await this.customers.save(customer);
    return { changed: line.invoiceLineId };
  }
}

const canRun = hasSamples && servers.redis !== undefined && ENGINES.every(hasEngine);

describe.skipIf(!canRun)('one application serves Chinook on three engines, from a cache that a worker warmed', () => {
  const prefix = uniqueName();
  const databases = new Map<EngineName, ScratchDatabase>();
  let app: INestApplication;
  let sent: QueryEvent[];

  beforeAll(async () => {
    for (const engine of ENGINES) databases.set(engine, await sampleDatabase('chinook', engine));
    const options: OrmOptions = {
      models: [Customer, Invoice, InvoiceLine],
      servers: Object.fromEntries([...databases].map(([engine, { serverUrl }]) => [engine, serverUrl])),
      tenants: [...databases].map(([engine, { name }]) => ({ id: engine, server: engine, database: name })),
      redis: servers.redis,
      metadata: { prefix },
    };
    await warmThroughWorker(options);

    const module = await Test.createTestingModule({
      imports: [
        TenonModule.forRoot({ ...options, resolveTenant: fromHeader('x-tenant') }),
        TenonModule.forFeature([Customer]),
      ],
      controllers: [Customers],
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
      const name = engine === 'postgres' ? table.replace(/\B[A-Z]/g, '_$&') : table;
      const rows = await databases.get(engine)!.bare(`SELECT * FROM ${name} ORDER BY 1`);
      const fold = (column: string) => column.replaceAll('_', '').toLowerCase();
      return rows.map((row) => Object.fromEntries(Object.entries(row).map(([column, value]) => [fold(column), value])));
    };
    return { customers: await read('Customer'), invoices: await read('Invoice'), lines: await read('InvoiceLine') };
  }

  const http = () => supertest(app.getHttpServer());
  const writes = () => sent.map(({ sql }) => sql).filter((sql) => !sql.startsWith('SELECT'));

  describe.each(ENGINES)('for the tenant on %s', (tenant) => {
    test('the first request loads a customer, invoices and lines in three statements, with no catalog query', async () => {
      const { body } = await http().get('/customers/6').set('x-tenant', tenant).expect(200);

      expect(body).toMatchObject({ firstName: 'Helena', lastName: 'Holý' });
      expect(body.invoices).toHaveLength(7);
      expect(body.invoices.flatMap(({ lines }: Invoice) => lines)).toHaveLength(38);
      expect(sent).toMatchObject(Array(3).fill({ tenant, source: 'application' }));
    });

    test('saving that graph untouched writes nothing', async () => {
      await http().post('/customers/6/save').set('x-tenant', tenant).expect(201);

      expect(sent).toHaveLength(3);
      expect(writes()).toEqual([]);
    });

    test('changing one line is one UPDATE of one column, and the other two databases are unchanged', async () => {
      const expected = await Promise.all(ENGINES.map(contents));

      const { body } = await http().post('/customers/6/one-more').set('x-tenant', tenant).expect(201);

      expect(writes()).toEqual([expect.stringMatching(/^UPDATE \S*invoice_?line\W SET \Wquantity\W = \S+ WHERE /i)]);
      expected[ENGINES.indexOf(tenant)].lines.find((line) => line.invoicelineid === body.changed)!.quantity = 2;
      expect(await Promise.all(ENGINES.map(contents))).toEqual(expected);
    });
  });

  test('a request with no tenant gets 400, and one with an unknown tenant 404, each saying so', async () => {
    const none = await http().get('/customers/6').expect(400);
    const unknown = await http().get('/customers/6').set('x-tenant', 'nobody').expect(404);

    expect(none.body.message).toMatch(/no tenant/);
    expect(unknown.body.message).toMatch(/Unknown tenant/);
    expect(sent).toEqual([]);
  });
});
