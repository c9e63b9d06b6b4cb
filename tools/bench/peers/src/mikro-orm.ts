import { equal } from 'node:assert/strict';
import { type EntityManager, MikroORM, type Options } from '@mikro-orm/core';
import { fileOf, type Open, POOL_SIZE, type Target } from '../../src/contenders/contender';
import { chunks } from '../../src/shop/data';
import { Customer, Draft, entities, Order, Product, Region } from './mikro-orm-entities';

async function connection({ engine, url }: Target): Promise<Options> {
  if (engine === 'sqlite') {
    return { driver: (await import('@mikro-orm/better-sqlite')).BetterSqliteDriver, dbName: fileOf(url) };
  }
  const driver =
    engine === 'mysql'
      ? (await import('@mikro-orm/mariadb')).MariaDbDriver
      : (await import('@mikro-orm/postgresql')).PostgreSqlDriver;
  return { driver, clientUrl: url, pool: { min: POOL_SIZE, max: POOL_SIZE } };
}

/** A mapping that made MikroORM write rows that have not changed would be unfair to it. */
async function checkMapping(em: EntityManager): Promise<void> {
  await em.find(Product, {}, { limit: 50 });
  em.getUnitOfWork().computeChangeSets();
  equal(em.getUnitOfWork().getChangeSets().length, 0, 'MikroORM sees changes in records that were only loaded.');
}

export const open: Open = async (target) => {
  const orm = await MikroORM.init({
    ...(await connection(target)),
    entities: entities(target.engine),
    forceUtcTimezone: true,
  });
  await checkMapping(orm.em.fork());
  const load = (em: EntityManager, count: number): Promise<Product[]> =>
    em.find(Product, { id: { $lte: count } }, { orderBy: { id: 'asc' } });

  return {
    findByKey: (id) => orm.em.fork().findOneOrFail(Product, id),
    loadProducts: (count) => load(orm.em.fork(), count),
    loadCustomers: (count) =>
      orm.em
        .fork()
        .find(
          Customer,
          { id: { $lte: count } },
          { orderBy: { id: 'asc' }, populate: ['orders.items'], strategy: 'select-in' },
        ),
    async changeOne(id, stock) {
      const em = orm.em.fork();
      (await em.findOneOrFail(Product, id)).stock = stock;
      await em.flush();
    },
    async changeOneOfMany(count, id, stock) {
      const em = orm.em.fork();
      (await load(em, count))[id - 1]!.stock = stock;
      await em.flush();
    },
    async saveOrder({ customerId, ...data }) {
      const em = orm.em.fork();
      const order = em.create(Order, { ...data, customer: customerId });
      await em.flush();
      return order.id;
    },
    insertRows: (rows) =>
      target.engine === 'sqlite'
        ? // SQLite limits a statement's values.
          orm.em.fork().transactional(async (em) => {
            for (const some of chunks(rows, 500)) await em.insertMany(Draft, some);
          })
        : orm.em.fork().insertMany(Draft, rows),
    async insertRecords(rows) {
      const em = orm.em.fork();
      for (const row of rows) em.create(Draft, row);
      await em.flush();
    },
    async saveGraph(count, labelId, name, timed) {
      const em = orm.em.fork();
      const all = await em.find(
        Region,
        { id: { $lte: count } },
        { populate: ['stores.shelves.label'], strategy: 'select-in' },
      );
      const shelves = all.flatMap(({ stores }) => [...stores]).flatMap((store) => [...store.shelves]);
      shelves.find(({ label }) => label.id === labelId)!.label.name = name;
      await timed(() => em.flush());
      return all;
    },
    close: () => orm.close(),
  };
};
